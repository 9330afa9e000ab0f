import { rangeOf } from '../../core/model/range';
import { spellRange } from '../../core/model/range-text';
import type { Standing } from '../../core/resolver/explanation/blockers';
import { type Edit, withEdit } from '../../core/resolver/explanation/edits';
import type { Entry } from '../../core/resolver/explanation/suspects';
import { resolve } from '../../core/resolver/resolve';
import type { Context } from '../../project/context';
import { providerOf } from '../../project/locking/provider';
import type { Question } from '../../project/locking/resolve-input';

/** The members' dependencies that come from a registry by a range of their own. */
export function rangedEntries(question: Question): Entry[] {
  const { members, overrides } = question.request();
  const isOwn = (name: string): boolean => !overrides.some((override) => override.name === name);
  return members.flatMap(({ name: member, release }) =>
    release.dependencies
      .filter(({ name, origin }) => origin.kind === 'registry' && isOwn(name))
      .map((dependency) => ({ member, dependency })),
  );
}

/** The solution if these entries had no upper bound. Nothing if even that has none. */
export async function solveWithoutUpperBounds(
  context: Context,
  question: Question,
  entries: readonly Entry[],
): Promise<Standing | undefined> {
  const edits = entries.map((entry): Edit => {
    const { name, range: from } = entry.dependency;
    return { kind: 'relax-range', name, entry, from, to: rangeOf(spellRange({ ...from, upper: undefined })) };
  });
  const request = { ...edits.reduce(withEdit, question.request()), mode: 'highest' as const };
  const verdict = await resolve(request, providerOf(context, question.project.catalog));
  return 'resolution' in verdict ? { ...verdict.resolution, request } : undefined;
}
