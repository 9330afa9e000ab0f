import type { versionMethod } from '../../../protocol/api/api';
import { optionalArgument } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { diffLines } from './api';

export const version = defineVerb({
  name: 'version',
  summary: "Set the package's version, by default to what its API calls for",
  members: 'one',
  details: "It also raises the members' ranges on the package. `mochi pkg --version` shows that of this program.",
  examples: ['version', 'version minor', 'version 2.0.0-rc.1 --dry-run'],
  changesFiles: true,
  inputs: { to: optionalArgument('major|minor|patch|X.Y.Z', 'The part to raise, or the version itself') },
  call: (input, session) => session.call<typeof versionMethod>('version', input),
  render({ name, from, to, diff, edits }, out, input, { flags }) {
    const why = input.to !== undefined ? '' : diff ? ', which is enough' : ', as it has no release to compare with';
    const verb = flags.dryRun ? 'Would change' : 'Changed';
    const lines = [
      ...(diff ? diffLines(diff, flags.verbose) : []),
      from === to ? `${name} stays at ${to}${why}` : `${verb} the version of ${name} from ${from} to ${to}`,
      ...edits.map((edit) => `${verb} ${edit.name} from ${edit.from} to ${edit.to} in ${out.path(edit.manifest)}`),
    ];
    out.summary(lines.join('\n'));
  },
});
