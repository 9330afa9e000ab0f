import type { linkMethod } from '../../../protocol/programs/link';
import { option, optionalArgument } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { count } from '../../output/quantities';
import { buildInputs } from './build-inputs';

export const link = defineVerb({
  name: 'link',
  summary: 'Merge a program and all that it imports into one Mochi file',
  members: 'one',
  examples: ['link', 'link src/tool.mochi --target python --out tool.linked.mochi'],
  changesFiles: true,
  inputs: {
    file: optionalArgument('FILE', "The program, if not the package's entry file"),
    target: option('TARGET', 'Use the files and dependencies of this target, and not those of vm3'),
    out: option('FILE', 'Write it here, and not under .mochi/build; `-` is stdout', 'o'),
    ...buildInputs,
  },
  call: (input, session) => session.call<typeof linkMethod>('link', input),
  render({ modules, file, changed, text }, out, _input, { flags }) {
    if (text !== undefined) return out.file(text);
    const verb = flags.dryRun ? 'Would link' : 'Linked';
    out.summary(`${verb} ${count(modules.length, 'module')} into ${out.path(file)}${changed ? '' : ' (unchanged)'}`);
  },
});
