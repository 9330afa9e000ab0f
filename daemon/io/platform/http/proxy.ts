import { BlockList, isIP } from 'node:net';
import type { Environment } from '../../../../protocol/environment';
import { ProblemError } from '../../../../protocol/problem';
import { isLoopback } from './loopback';

/** The proxy that the caller's variables choose for a URL, read as curl reads them. */
export function proxyFor(url: URL, env: Environment): URL | undefined {
  const variable = [`${url.protocol.slice(0, -1)}_proxy`, 'all_proxy']
    .flatMap((name) => [name, name.toUpperCase()])
    .find((name) => env[name]);
  const exceptions = (env.no_proxy || env.NO_PROXY || '').toLowerCase().split(/[\s,]+/);
  if (!variable || exceptions.some((exception) => covers(exception, url))) return undefined;

  const written = `${env[variable]}`;
  const withScheme = written.includes('://') ? written : `http://${written}`;
  const proxy = URL.canParse(withScheme) ? new URL(withScheme) : undefined;
  const isUsable = proxy?.protocol === 'http:' || proxy?.protocol === 'https:';
  // Plain HTTP is allowed because it stays on this machine, which it would not by way of a distant proxy.
  if (url.protocol === 'http:') return isUsable && isLoopback(proxy.hostname) ? proxy : undefined;
  if (isUsable) return proxy;
  throw new ProblemError({
    code: 'M057_CONFIG_E001',
    message: `\`${variable}\` is not the address of an \`http:\` or \`https:\` proxy`,
    hint: `set it like \`http://proxy.example:3128\`, or add \`${url.hostname}\` to \`NO_PROXY\``,
  });
}

export function proxyHeaders({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const pair = Buffer.from(`${percentDecoded(username)}:${percentDecoded(password)}`);
  return { 'proxy-authorization': `Basic ${pair.toString('base64')}` };
}

export function portOf({ port, protocol }: URL): number {
  return Number(port) || (protocol === 'https:' ? 443 : 80);
}

/** Without the brackets of an IPv6 address. */
export function bareHost({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, '');
}

/** An exception is `*`, a host with the hosts below it and perhaps a port, or a block of addresses. */
function covers(exception: string, url: URL): boolean {
  const host = bareHost(url);
  if (exception === '*' || exception === host) return true;
  const [, network = '', bits] = /^(.+)\/(\d+)$/.exec(exception) ?? [];
  if (isIP(network)) return inBlock(host, network, Number(bits));
  const [, domain, port] = /^(?:\*?\.)?(.+?)(?::(\d+))?$/.exec(exception) ?? [];
  if (domain === undefined || (port && Number(port) !== portOf(url))) return false;
  return url.hostname === domain || (!isIP(host) && url.hostname.endsWith(`.${domain}`));
}

function inBlock(host: string, network: string, bits: number): boolean {
  const family = isIP(network) === 6 ? 'ipv6' : 'ipv4';
  if (isIP(host) !== isIP(network) || bits > (family === 'ipv6' ? 128 : 32)) return false;
  const block = new BlockList();
  block.addSubnet(network, bits, family);
  return block.check(host, family);
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
