import type { Duplex } from 'node:stream';
import { FrameDecoder, frame } from '../../../protocol/framing';
import type { attachLanguageServerMethod } from '../../../protocol/methods/project';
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
      await attach(channel.stream, session.commonParams(channel));
      await forward(channel.stream);
    } finally {
      process.stdin.destroy();
      await channel.close();
    }
  },
  render: () => undefined,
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
function forward(stream: Duplex): Promise<void> {
  let lastWords = '';
  process.stdin.on('data', (chunk: Buffer) => {
    lastWords = (lastWords + chunk.subarray(-200).toString()).slice(-200);
  });
  process.stdin.pipe(stream).pipe(process.stdout, { end: false });
  return new Promise((resolve, reject) => {
    process.stdout.on('error', () => resolve());
    stream.on('close', () => {
      if (process.stdin.readableEnded || /"method"\s*:\s*"exit"/.test(lastWords)) resolve();
      else reject(new ConnectionLost());
    });
  });
}
