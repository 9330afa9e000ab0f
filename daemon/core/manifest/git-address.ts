// A manifest may come from a stranger, so its git addresses and refs are held to forms that git cannot take for an
// option, a remote helper or a refspec.

import { hasMisreadCredentials } from '../../../protocol/mask-secrets';
import type { GitRef } from '../model/dependency';

const urlForm = /^(?:https?|ssh|git):\/\/(?:[^/\s]*@)?[\w[][^\s]*$/;
const scpForm = /^(?:\w[\w.-]*@)?\w[\w.-]+:(?![-:]|\/\/)\S+$/;
const localForm = /^(?:file:\/\/|\/|[A-Za-z]:[\\/])/;

export function isGitAddress(text: string): boolean {
  if (/\p{Cc}|:\/\/-|@-/u.test(text)) return false;
  // Git would take the start of such a password for the host, and repeat it in its error.
  return (urlForm.test(text) && !hasMisreadCredentials(text)) || scpForm.test(text) || localForm.test(text);
}

/** The address as a lock holds it. An SSH user name is part of the address; over HTTP it is often a token. */
export function withoutCredentials(address: string): string {
  return address.replace(/^(https?:\/\/)[^/]*@/, '$1').replace(/^(\w+:\/\/[^/:@]*):[^/]*@/, '$1@');
}

/** The rules of `git check-ref-format`, and no leading `-` or `+`. */
export function isGitRefName(text: string): boolean {
  return !/^$|^[-+/]|[\p{Cc} ~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock(\/|$)|[./]$|^@$/u.test(text);
}

/** A ref or an id, and the steps from there to an ancestor, as in `main~2` or `v1^{}`. */
export function splitRevision(text: string): { name: string; steps: string } {
  const start = text.search(/[~^]/);
  return start < 0 ? { name: text, steps: '' } : { name: text.slice(0, start), steps: text.slice(start) };
}

export function isValidGitRef({ kind, name: text }: GitRef): boolean {
  const { name, steps } = kind === 'rev' ? splitRevision(text) : { name: text, steps: '' };
  return isGitRefName(name) && /^(?:\^\{(?:commit)?\}|[~^]\d*)*$/.test(steps);
}

export function isCommitId(text: string): boolean {
  return /^[0-9a-f]{40}$/.test(text);
}

export function isLocalAddress(address: string): boolean {
  return localForm.test(address);
}
