import type { Duplex } from 'node:stream';
import { type Environment, fanOutSecret } from '../../protocol/environment';
import { findOrStartDaemon, loadDaemon } from './start-daemon';

/** A stream with the daemon's server at the other end, in its own process or in this one. */
export interface Channel {
  readonly stream: Duplex;
  readonly resident: boolean;
  /** The caller's variables, as far as the other end should see them. */
  readonly env: Record<string, string>;
  close(): Promise<void>;
}

const publishingCredential = /ID_TOKEN|OIDC|JOB_JWT|PUBLISH_TOKEN|^MOCHI_TOKEN$/i;

/** Falls back to this process where no daemon can be started, and tells `onFallback` why. */
export async function openChannel(
  home: string,
  env: Environment,
  onFallback: (reason: string) => void,
): Promise<Channel> {
  try {
    const stream = await findOrStartDaemon(home, env);
    const sent = variables(env, (name) => !publishingCredential.test(name) && !fanOutSecret.test(name));
    return { stream, resident: true, env: sent, close: async () => void stream.destroy() };
  } catch (error) {
    onFallback(error instanceof Error ? error.message : String(error));
    return openInProcess(home, env);
  }
}

export function openInProcess(home: string, env: Environment): Channel {
  return { ...loadDaemon().serveInProcess(home), resident: false, env: variables(env, () => true) };
}

function variables(env: Environment, isWanted: (name: string) => boolean): Record<string, string> {
  const sent: Record<string, string> = {};
  for (const [name, value] of Object.entries(env)) {
    // Windows spells it `Path` and ignores case, which a plain object does not.
    if (value !== undefined && isWanted(name)) sent[process.platform === 'win32' ? name.toUpperCase() : name] = value;
  }
  return sent;
}
