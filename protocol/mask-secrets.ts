// People paste passwords into addresses without encoding them, so a password may hold `/`, `?`, `@`, a quote or a space.
// No character can therefore end one. What tells is whether the address starts with a host, and which `@` a host follows.

import { personalTokenPattern } from './personal-token';

const longestAddress = 4096;

const scheme = /(["'`]?)[a-z][a-z\d+.-]{0,31}:\/\//gi;
const leadingHost = /^(?<name>\[[\da-f:.]+\]|[\w.-]*)(?<port>:\d*)?(?=(?<path>[/?#])|$|\s|["'`)>\],;](?!\w))/i;
/** What no version, ref or scope can be taken for. */
const certainHost = /^(localhost|\d+(\.\d+){3}|[\w.-]+\.[a-z]{2,}|[\w.-]+:\d+|\[[\da-f:.]+\])(?![\w-]|\.\w)/i;

const personalTokens = new RegExp(personalTokenPattern, 'g');

/** Hides personal tokens, and the credentials of any URL. The length stays, so that columns still point right. */
export function maskSecrets(text: string): string {
  const withoutTokens = text.replace(personalTokens, (token) => '*'.repeat(token.length));
  return text.includes('@') ? maskUrls(withoutTokens) : withoutTokens;
}

function maskUrls(text: string): string {
  let masked = '';
  for (const { 0: opening, 1: quote = '', index } of text.matchAll(scheme)) {
    const start = index + opening.length;
    if (start < masked.length) continue;
    const length = credentialsLength(addressIn(text.slice(start, start + longestAddress), quote));
    const isSecret = length > 0 && text.slice(start, start + length) !== 'git';
    if (isSecret) masked += text.slice(masked.length, start) + '*'.repeat(length);
  }
  return masked + text.slice(masked.length);
}

/** For a text that is one address and was refused, so that nothing about its form can be relied on. */
export function maskAddress(written: string): string {
  return written
    .replace(/^([a-z][a-z\d+.-]*:[/\\]+)?.*@/is, (_all, start = '') => `${start}***@`)
    .replace(/\?.*/s, '?...');
}

/** Whether a URL parser would take the start of a password for the host, and the rest for the path. */
export function hasMisreadCredentials(written: string): boolean {
  const [, address = ''] = /^[^/]*\/\/(.*)/s.exec(written) ?? [];
  return /[/?#\\]/.test(address.slice(0, credentialsLength(address)));
}

/** From after the `://` to the first closing quote, or else space, that follows an `@`. Empty where the line has none. */
function addressIn(rest: string, quote: string): string {
  const line = rest.replace(/\n.*/s, '');
  const firstAt = line.indexOf('@');
  if (firstAt < 0) return '';
  const length = line.slice(firstAt).search(quote ? new RegExp(`(?<!\\\\)${quote}(?=$|[\\s,.:;)\\]}])`) : /\s/);
  return length < 0 ? line : line.slice(0, firstAt + length);
}

function credentialsLength(address: string): number {
  const ats = Array.from(address.matchAll(/@/g), ({ index }) => index);
  const beforeHost = ats.findLast((at) => certainHost.test(address.slice(at + 1))) ?? 0;
  const host = leadingHost.exec(address)?.groups;
  if (host) {
    // `user:123/abc@host.example` and `to/ken@host.example` start as a host with a path does.
    const mayBeUser = /^[\w-]+$/.test(`${host.name}`) && host.name !== 'localhost';
    const isOneWord = !/[\s"`]/.test(address.slice(0, beforeHost));
    return (mayBeUser && (host.port || isOneWord)) || (host.port && host.path && isOneWord) ? beforeHost : 0;
  }
  const [firstAt = 0] = ats;
  const hasPassword = address.slice(0, firstAt).includes(':');
  const isInPath = (at: number): boolean =>
    hasPassword
      ? address[at - 1] === '/' || /^v?\d+\.\d/.test(address.slice(at + 1))
      : address.slice(firstAt, at).includes('/');
  return Math.max(firstAt, beforeHost, ats.findLast((at) => !isInPath(at)) ?? 0);
}
