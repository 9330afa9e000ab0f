// Edits of a root manifest's `members` and `exclude`. A member's folder is given from the root.

import { ProblemError } from '../../../protocol/problem';
import { removeValue, setValue, valueAt } from '../../core/manifest/edit';
import type { Manifest } from '../../core/manifest/manifest';
import { indexOfPattern } from './discover';
import { covers, isGlob, matches } from './member-patterns';

export function withMember(root: Manifest, folder: string): string {
  const { members = [], exclude = [] } = root.workspace ?? {};
  const wider = exclude.find((pattern) => pattern !== folder && covers(pattern, folder));
  if (wider !== undefined) {
    throw new ProblemError({
      code: 'M057_WORKSPACE_E008',
      message: `\`${folder}\` cannot be a member while \`${wider}\` is excluded`,
      hint: 'narrow that pattern, or remove it',
      ...root.placeOf(['workspace', 'exclude', indexOfPattern(root, 'exclude', wider)]),
    });
  }
  const unexcluded = withoutEntry(root, 'exclude', folder);
  const text =
    exclude.length === 1 && isExcluded(root, folder) ? removeValue(unexcluded, ['workspace', 'exclude']) : unexcluded;
  const isListed = (folder === '.' && root.package) || members.some((pattern) => matches(pattern, folder));
  return isListed ? text : withEntry(text, 'members', folder);
}

/** A member that a glob matches is excluded. */
export function withoutMember(root: Manifest, folder: string): string {
  const text = withoutEntry(root, 'members', folder);
  const isStillMatched = root.workspace?.members.some(
    (pattern) => pattern !== folder && isGlob(pattern) && matches(pattern, folder),
  );
  return isStillMatched ? withEntry(text, 'exclude', folder) : text;
}

export function isExcluded({ workspace }: Manifest, folder: string): boolean {
  return workspace?.exclude.some((pattern) => covers(pattern, folder)) ?? false;
}

function withEntry(text: string, list: 'members' | 'exclude', folder: string): string {
  const entries = (valueAt(text, ['workspace', list]) ?? []) as string[];
  const isSorted = entries.every((entry, index) => (entries[index - 1] ?? '') <= entry);
  return setValue(text, ['workspace', list], isSorted ? [...entries, folder].sort() : [...entries, folder]);
}

function withoutEntry(root: Manifest, list: 'members' | 'exclude', folder: string): string {
  const index = indexOfPattern(root, list, folder);
  return index < 0 ? root.file.text : removeValue(root.file.text, ['workspace', list, index]);
}
