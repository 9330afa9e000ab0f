import type { packMethod, registryInitMethod } from '../../../protocol/pack/pack';
import { argument, manyArguments, outputOption, repeatedOption, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { columns } from '../../output/columns';
import { dim, green } from '../../output/paint';
import { byteSize, count } from '../../output/quantities';

export const pack = defineVerb({
  name: 'pack',
  summary: "Write the package's tarball",
  details: 'The same files always give the same bytes. Neither the manifest nor the lock is changed.',
  examples: ['pack', 'pack --dry-run', 'pack --out ../strings.tar.zst'],
  inputs: {
    out: outputOption('PATH', 'The file to write, or a folder to write it in', 'o'),
    verifyReproducible: toggle('Pack a second time, from a copy, and fail unless the bytes are the same'),
  },
  changesFiles: true,
  call: (input, session) => session.call<typeof packMethod>('pack', input),
  render({ name, version, path, bytes, blake3, sha256, files }, out, input, { flags }) {
    for (const line of columns(files.map((file) => [`  ${file.path}`, dim(byteSize(file.size))]))) out.summary(line);
    const size = `${count(files.length, 'file')}, ${byteSize(bytes)}`;
    out.summary(`${flags.dryRun ? 'Would pack' : 'Packed'} ${name} ${version} into ${out.path(path)} (${size})`);
    out.summary(dim(`blake3 ${blake3}\nsha256 ${sha256}`));
    if (input.verifyReproducible) out.summary('It is reproducible: a second build gave the same bytes');
  },
});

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
