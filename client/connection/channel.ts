import type { Duplex } from 'node:stream';
import type { Caller } from '../../protocol/daemon/caller';
import { type Environment, requestVariables } from '../../protocol/environment';
import { findOrStartDaemon, loadDaemon } from './start-daemon';

/** A stream with the daemon's server at the other end, in its own process or in this one. */
export interface Channel {
  readonly stream: Duplex;
  readonly resident: boolean;
  /** The caller's variables, as far as the other end should see them. */
  readonly env: Record<string, string>;
  close(): Promise<void>;
}

/** Falls back to this process where no daemon can be started, and tells `onFallback` why. */
export async function openChannel(
  home: string,
  env: Environment,
  onFallback: (reason: string) => void,
): Promise<Channel> {
  try {
    const stream = await findOrStartDaemon(home, env);
    return {
      stream,
      resident: true,
      env: variablesOf(env, requestVariables),
      close: async () => void stream.destroy(),
    };
  } catch (error) {
    onFallback(error instanceof Error ? error.message : String(error));
    return openInProcess(home, env);
  }
}

export function openInProcess(home: string, env: Environment): Channel {
  return { ...loadDaemon().serveInProcess(home), resident: false, env: variablesOf(env) };
}

export function variablesOf(env: Environment, names: readonly string[] = Object.keys(env)): Record<string, string> {
  const sent: Record<string, string> = {};
  for (const name of names) {
    const value = env[name];
    // Windows spells it `Path` and ignores case, which a plain object does not.
    if (value !== undefined) sent[process.platform === 'win32' ? name.toUpperCase() : name] = value;
  }
  return sent;
}

/** The answer to the daemon's `client/environment`. */
export async function environmentResponse(id: unknown, caller: Caller): Promise<object> {
  return { jsonrpc: '2.0', id, result: { env: variablesOf(await caller.wholeEnvironment()) } };
}
