import type { registryInitMethod } from '../../../protocol/hosting/registry-init';
import { argument, manyArguments, repeatedOption } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { dim, green } from '../../output/paint';
import { count } from '../../output/quantities';

export const registryInit = defineVerb({
  name: 'registry init',
  summary: 'Create a registry in a folder, or add releases to one',
  details: 'A version that is in the registry never changes. Any static file server can serve the folder.',
  examples: ['registry init ../registry', 'registry init ../registry --from *.tar.zst packages/strings'],
  inputs: {
    folder: argument('DIR', "The registry's folder"),
    more: manyArguments('PACKAGE', 'As for --from, so that a shell pattern can follow it'),
    from: repeatedOption('PACKAGE', 'A tarball or a package folder to add'),
  },
  changesFiles: true,
  call: ({ folder, from, more }, session) =>
    session.call<typeof registryInitMethod>('registry/init', { directory: folder, from: [...from, ...more] }),
  render({ directory, releases }, out, _input, { flags }) {
    if (releases.length === 0) {
      return out.summary(`The registry at ${out.path(directory)} ${flags.dryRun ? 'would be' : 'is'} ready`);
    }
    for (const { name, version, added } of releases) {
      out.summary(added ? `${green('+')} ${name} ${version}` : dim(`= ${name} ${version} is there already`));
    }
    const added = count(releases.filter((release) => release.added).length, 'release');
    out.summary(`${flags.dryRun ? 'Would add' : 'Added'} ${added} to the registry at ${out.path(directory)}`);
  },
});
