import type { Duplex, Readable } from 'node:stream';
import { FrameDecoder, frame } from '../../../protocol/daemon/framing';
import type { attachLanguageServerMethod } from '../../../protocol/editor/attach';
import { type Problem, ProblemError } from '../../../protocol/problem';
import { toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { ConnectionLost } from '../../connection/connection';

export const lspVerb = defineVerb({
  name: 'lsp',
  summary: 'Be a language server on stdin and stdout',
  details: 'An editor starts it, for `mochi.toml`, `mochi.lock` and the imports of `.mochi` files.',
  examples: ['lsp'],
  inputs: { stdio: toggle('Changes nothing; some editors always pass it') },
  async call(_input, session) {
    const channel = await session.openChannel();
    try {
      await attach(channel.stream, { ...session.commonParams(channel), envOnRequest: false });
      return await forward(channel.stream);
    } finally {
      process.stdin.destroy();
      await channel.close();
    }
  },
  render: () => undefined,
  exitStatus: ({ isAbrupt }) => Number(isAbrupt),
});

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

/** Ends when either side hangs up. It fails only if the daemon did so unasked, which tells the editor to start anew. */
function forward(stream: Duplex): Promise<{ isAbrupt: boolean }> {
  const farewells = farewellsOn(process.stdin);
  process.stdin.pipe(stream).pipe(process.stdout, { end: false });
  return new Promise((resolve, reject) => {
    const end = (): void => resolve({ isAbrupt: farewells.has('exit') && !farewells.has('shutdown') });
    process.stdout.on('error', end);
    stream.on('close', () =>
      process.stdin.readableEnded || farewells.has('exit') ? end() : reject(new ConnectionLost()),
    );
  });
}

/** Gathers which of `shutdown` and `exit` the editor has sent. No document's text can pass for one: its quotes are escaped. */
function farewellsOn(input: Readable): ReadonlySet<string> {
  const farewells = new Set<string>();
  const decoder = new FrameDecoder();
  const read = (chunk: Buffer): void => {
    try {
      for (const body of decoder.push(chunk)) {
        const [, method] = /"method"\s*:\s*"(shutdown|exit)"/.exec(body) ?? [];
        if (method) farewells.add(method);
      }
    } catch {
      // The server answers what is no message, and hangs up.
      input.off('data', read);
    }
  };
  input.on('data', read);
  return farewells;
}
