// Nothing is left out, and no pattern is useless, without a word.

import type { Dirent } from 'node:fs';
import type { LeftOut } from '../../../../protocol/pack/pack';
import { type Task, warn } from '../../../../protocol/progress';
import { listOfLiterals } from '../../../core/model/english-list';
import { type AbsolutePath, absolutePath } from '../../../core/model/path';
import { readBytes } from '../../../io/platform/files';
import type { Pattern } from './patterns';

const ordinaryReasons = {
  'git-ignored': 'ignored by git',
  leftover: 'left behind by an editor or a file manager',
  clutter: 'temporary or built',
} as const;

export function reportLeftOut(task: Task, leftOut: readonly LeftOut[]): void {
  const pathsFor = (reason: string): string[] => leftOut.flatMap((each) => (each.reason === reason ? each.path : []));
  for (const [reason, words] of Object.entries(ordinaryReasons)) {
    const paths = pathsFor(reason);
    if (paths.length > 0) task.report({ kind: 'note', message: `left out ${listOfLiterals(paths, 8)} (${words})` });
  }
  for (const path of pathsFor('source-in-build-folder')) {
    warn(task, {
      message: `left out \`${path}\`, which is named like build output but holds Mochi source`,
      hint: 'name it in `include` to pack it, or in `exclude` to silence this',
    });
  }
  for (const path of pathsFor('secret')) warn(task, { message: `left out \`${path}\`, which looks like a secret` });
}

export function warnOfIdleIncludes(task: Task, include: readonly Pattern[], packed: readonly string[]): void {
  for (const { written, place, matches } of include) {
    if (['mochi.toml', 'mochi.lock', ...packed].some(matches)) continue;
    const hint = 'a pattern starts at the manifest and minds case; `**/` in front matches at any depth';
    warn(task, { message: `\`${written}\` in \`include\` adds no file to the tarball`, hint, ...place });
  }
}

/** Its author believes that it keeps something out. */
export function warnOfUnreadIgnoreFile(task: Task, root: AbsolutePath, folder: string, entry: Dirent): void {
  const { name } = entry;
  const path = folder + name;
  if (name !== '.mochiignore' && /^[._]?mochi?[-_.]?(pkg[-_.]?)?ignores?(\.txt)?$/i.test(name)) {
    warn(task, { message: `\`${path}\` is not read, and keeps nothing out`, hint: 'rename it to `.mochiignore`' });
  } else if (name === '.gitignore' && entry.isFile() && readBytes(absolutePath(root, path))?.includes(0)) {
    warn(task, { message: `\`${path}\` is in UTF-16, which git cannot read`, hint: 'save it as UTF-8' });
  }
}
