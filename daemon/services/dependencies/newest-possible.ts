import { rangeOf } from '../../core/model/range';
import { formatRange } from '../../core/model/range-text';
import type { SolvedRequest } from '../../core/resolver/explanation/blockers';
import { type Edit, withEdit } from '../../core/resolver/explanation/edits';
import type { Entry } from '../../core/resolver/explanation/suspects';
import { resolve } from '../../core/resolver/resolve';
import type { Context } from '../../project/context';
import { providerOf } from '../../project/locking/provider';
import type { ResolveInput } from '../../project/locking/resolve-input';

/** The members' dependencies that come from a registry by a range of their own. */
export function rangedEntries(input: ResolveInput): Entry[] {
  const { members, overrides } = input.request();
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
  input: ResolveInput,
  entries: readonly Entry[],
): Promise<SolvedRequest | undefined> {
  const edits = entries.map((entry): Edit => {
    const { name, range: from } = entry.dependency;
    return { kind: 'relax-range', name, entry, from, to: rangeOf(formatRange({ ...from, upper: undefined })) };
  });
  const request = { ...edits.reduce(withEdit, input.request()), mode: 'highest' as const };
  const verdict = await resolve(request, providerOf(context, input.project.catalog));
  return 'resolution' in verdict ? { ...verdict.resolution, request } : undefined;
}
