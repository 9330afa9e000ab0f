import { chmod, copyFile, mkdir, mkdtemp, utimes } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import type { Task } from '../../../protocol/progress';
import { fileProblem } from '../../io/platform/file-errors';
import { removeTree } from '../../io/platform/files';
import { compareTarballs, describeDifferences } from '../../io/tarball/compare-tarballs';
import { buildTarball, type TarballPlan } from '../../io/tarball/write-tarball';

/** Builds again from a copy that differs in all that must not matter: its place, order, times and modes. */
export async function checkReproducible({ signal }: Task, plan: TarballPlan, first: Uint8Array): Promise<void> {
  const files = plan.files.toReversed();
  let root: string | undefined;
  try {
    root = await mkdtemp(join(tmpdir(), 'mochi-pack-'));
    for (const { path, isExecutable } of files) {
      signal.throwIfAborted();
      const copy = join(root, path);
      await mkdir(dirname(copy), { recursive: true });
      await copyFile(join(plan.root, path), copy);
      await chmod(copy, isExecutable ? 0o700 : 0o600);
      await utimes(copy, 1, 1);
    }
    const second = await buildTarball(signal, { ...plan, root, files });
    const differences = await compareTarballs(signal, first, second.bytes);
    if (differences.length === 0) return;
    throw new ProblemError({
      code: 'M057_REPRO_E002',
      message: [`two builds of \`${plan.label}\` differ`, ...describeDifferences(differences)].join('\n'),
      hint: 'make sure that nothing writes to the package while it is packed',
    });
  } catch (error) {
    throw fileProblem(error, 'write', root ?? tmpdir());
  } finally {
    if (root) await removeTree(root);
  }
}
