import { toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';

export const lspVerb = defineVerb({
  name: 'lsp',
  summary: 'Be a language server on stdin and stdout',
  details: 'An editor starts it, for `mochi.toml`, `mochi.lock` and what `.mochi` files import.',
  examples: ['lsp'],
  inputs: { stdio: toggle('Changes nothing; some editors always pass it') },
  async call(_input, session) {
    const { EditorRelay } = await import('./editor-relay');
    return new EditorRelay(session, process.stdin).run();
  },
  render: () => undefined,
  exitStatus: ({ isAbrupt }) => Number(isAbrupt),
});
