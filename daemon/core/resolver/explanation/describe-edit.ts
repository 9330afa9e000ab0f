import { groupBy, sortedUnique } from '../../model/collections';
import { listOf, listOfLiterals } from '../../model/english-list';
import { isBelow } from '../../model/range';
import { type Edit, editKinds } from './edits';

export function titleOf(edits: readonly Edit[]): string {
  const byKind = [...groupBy(edits, ({ kind }) => kind)].sort(
    ([a], [b]) => editKinds.indexOf(a) - editKinds.indexOf(b),
  );
  const phrases = byKind.flatMap(([kind, alike]) => {
    const names = sortedUnique(alike.flatMap((edit) => ('name' in edit ? edit.name : [])));
    if (kind === 'remove-dependency') return `remove ${listOfLiterals(names, 4)}`;
    if (kind === 'allow-multi-version') return `allow several majors of ${listOfLiterals(names, 4)}`;
    if (kind === 'relax-range' && names.length > 2) return `change the ranges of ${listOfLiterals(names, 4)}`;
    return sortedUnique(alike.map(phraseOf));
  });
  return phrases.length === 2 ? phrases.join(', and ') : listOf(phrases);
}

/** The members that the edits are in, for a workspace where that is not obvious. */
export function whereOf(edits: readonly Edit[]): string {
  const members = edits.flatMap(
    (edit) => ('entry' in edit && edit.entry?.member) || ('member' in edit && edit.member) || [],
  );
  return members.length > 0 ? ` in ${listOfLiterals(sortedUnique(members), 4)}` : '';
}

function phraseOf(edit: Edit): string {
  switch (edit.kind) {
    case 'relax-range': {
      const verb = edit.to.lower && isBelow(edit.from, edit.to.lower.version) ? 'lower' : 'raise';
      return `${edit.from.text === '*' ? 'change' : verb} ${edit.entry ? '' : 'the override of '}\`${edit.name}\` from ${edit.from.text} to ${edit.to.text}`;
    }
    case 'add-capability':
      return edit.entry
        ? `grant \`${edit.capability}\` to \`${edit.entry.dependency.name}\``
        : `allow \`${edit.capability}\` in the whole tree`;
    case 'swap-target':
      return `stop building for \`${edit.target}\``;
    case 'upgrade-mochi':
      return `move to Mochi ${edit.version.text}`;
    default:
      return `exempt \`${edit.name}\` from \`min-release-age\``;
  }
}
