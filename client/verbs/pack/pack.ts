import type { packMethod } from '../../../protocol/pack/pack';
import { outputOption, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { columns } from '../../output/columns';
import { dim } from '../../output/paint';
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
