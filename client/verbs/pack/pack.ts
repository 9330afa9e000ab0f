import type { PackResult, packMethod } from '../../../protocol/pack/pack';
import type { workspaceListMethod } from '../../../protocol/scaffold/scaffold';
import { outputOption, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { columns } from '../../output/columns';
import type { Output } from '../../output/output';
import { dim } from '../../output/paint';
import { byteSize, count } from '../../output/quantities';

export const pack = defineVerb({
  name: 'pack',
  summary: "Write the package's tarball",
  members: 'many',
  details: 'The same files always give the same bytes. Neither the manifest nor the lock is changed.',
  examples: ['pack', 'pack --dry-run', 'pack --out ../strings.tar.zst'],
  inputs: {
    out: outputOption('PATH', 'The file to write, or a folder to write it in', 'o'),
    verifyReproducible: toggle('Pack a second time, from a copy, and fail unless the bytes are the same'),
  },
  changesFiles: true,
  async call(input, session): Promise<PackResult | { packages: PackResult[] }> {
    const list = session.members && (await session.call<typeof workspaceListMethod>('workspace/list', {}));
    if (!list || (list.members.length === 1 && !session.flags.workspace))
      return session.call<typeof packMethod>('pack', input);
    const packages: PackResult[] = [];
    // The final slash makes it a folder, which several tarballs need.
    const out = input.out && `${input.out}/`;
    for (const { name } of list.members) {
      packages.push(
        await session.call<typeof packMethod>('pack', { ...input, out, members: { names: [name], exclude: [] } }),
      );
    }
    return { packages };
  },
  render(result, out, input, { flags }) {
    for (const packed of 'packages' in result ? result.packages : [result]) renderPacked(packed, out, flags.dryRun);
    if (input.verifyReproducible) out.summary('It is reproducible: a second build gave the same bytes');
  },
});

function renderPacked(
  { name, version, path, bytes, blake3, sha256, files }: PackResult,
  out: Output,
  isDryRun: boolean,
): void {
  for (const line of columns(files.map((file) => [`  ${file.path}`, dim(byteSize(file.size))]))) out.summary(line);
  const size = `${count(files.length, 'file')}, ${byteSize(bytes)}`;
  out.summary(`${isDryRun ? 'Would pack' : 'Packed'} ${name} ${version} into ${out.path(path)} (${size})`);
  out.summary(dim(`blake3 ${blake3}\nsha256 ${sha256}`));
}
