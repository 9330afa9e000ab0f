import { spawn } from 'node:child_process';
import { Duplex } from 'node:stream';
import { FrameDecoder, frame } from '../../../protocol/daemon/framing';
import { isInstallReplaced } from '../../../protocol/daemon/installed-build';
import type { attachLanguageServerMethod } from '../../../protocol/editor/attach';
import { type Problem, ProblemError } from '../../../protocol/problem';
import type { Channel } from '../../connection/channel';
import { ConnectionLost } from '../../connection/connection';
import type { Session } from '../../session';

/** A stream that speaks the language server protocol, and waits for `initialize`. */
export type LanguageServer = Pick<Channel, 'stream' | 'close'>;

export async function openLanguageServer(session: Session): Promise<LanguageServer> {
  if (isInstallReplaced()) return startUpgradedCommand();
  const channel = await session.openChannel();
  try {
    await attach(channel.stream, session.commonParams(channel));
    return channel;
  } catch (error) {
    await channel.close();
    throw error;
  }
}

/** The server says nothing after its answer until the editor has spoken, so no byte of that is read here. */
function attach(stream: Duplex, params: object): Promise<void> {
  const method: (typeof attachLanguageServerMethod)['name'] = 'lsp/attach';
  const decoder = new FrameDecoder();
  stream.on('error', () => undefined).write(frame({ jsonrpc: '2.0', id: 0, method, params }));
  return new Promise((resolve, reject) => {
    const read = (chunk: Buffer): void => {
      for (const body of decoder.push(chunk)) {
        stream.off('data', read);
        const { error } = JSON.parse(body) as { error?: { data: Problem } };
        if (error) reject(new ProblemError(error.data));
        else resolve();
      }
    };
    stream.on('data', read).on('close', () => reject(new ConnectionLost()));
  });
}

/** This process can no longer start a daemon of its own build, but the same command line now runs the new one. */
function startUpgradedCommand(): LanguageServer {
  const child = spawn(process.execPath, process.argv.slice(1), { stdio: ['pipe', 'pipe', 'inherit'] });
  const stream = Duplex.from({ readable: child.stdout, writable: child.stdin }).on('error', () => undefined);
  child.on('error', () => stream.destroy()).on('close', () => stream.destroy());
  return { stream, close: async () => void stream.destroy() };
}
