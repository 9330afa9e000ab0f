import type { ManifestEdit } from '../../../protocol/dependencies/lock';
import type { PackageName } from '../../core/model/name';
import { isAbove, pinnedVersion, type Range, rangeOf } from '../../core/model/range';
import { formatRange } from '../../core/model/range-text';
import { chosenFor, rangeLike } from '../../core/resolver/explanation/chosen-version';
import { type Edit, withManifestEdits } from '../../core/resolver/explanation/edits';
import { type Entry, entryKey } from '../../core/resolver/explanation/suspects';
import type { Resolution } from '../../core/resolver/read-solution';
import { resolve } from '../../core/resolver/resolve';
import type { Overlay } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { declarationOf } from '../../project/locking/conflict-error';
import { editedTexts } from '../../project/locking/manifest-edits';
import { providerOf } from '../../project/locking/provider';
import type { ResolveInput } from '../../project/locking/resolve-input';
import { editAt } from './edited-member';

/** Which of the manifests' ranges an upgrade may raise. */
export type IsRaisable = (name: PackageName, range: Range) => boolean;

/** What a bare `upgrade` raises. Whoever pins with `=` means that very version. */
export const unlessPinned: IsRaisable = (_name, range) => !pinnedVersion(range);

export interface RaisedRanges {
  /** The whole new text of each manifest that changes. */
  readonly texts: Overlay;
  readonly edits: readonly ManifestEdit[];
}

/** Raises ranges to the newest versions that work together. One that admits its version already stays as it is written. */
export async function raiseRanges(
  context: Context,
  input: ResolveInput,
  isRaisable: IsRaisable,
): Promise<RaisedRanges> {
  const { workspace } = input.project;
  const entries = rangedEntries(input).filter(
    ({ dependency: { name, range } }) => range.upper && isRaisable(name, range),
  );
  const newest = entries.length > 0 ? await solveWithoutUpperBounds(context, input, entries) : undefined;
  const raises: Edit[] = [];
  // Members that inherit a range share one line, and so one edit.
  const edits = new Map<string, ManifestEdit>();
  for (const entry of entries) {
    const { name, range: from } = entry.dependency;
    const version = newest && chosenFor({ name, entry }, newest);
    const declaration = declarationOf(workspace, entry);
    if (!version || !declaration || !isAbove(from, version)) continue;
    const { manifest, path } = declaration;
    const to = rangeLike(from, version);
    raises.push({ kind: 'relax-range', name, entry, from, to });
    edits.set(`${manifest.file.path} ${path}`, editAt(manifest, path, { from: from.text, to: to.text }));
  }
  return { texts: editedTexts(workspace, raises), edits: [...edits.values()] };
}

/** The members' dependencies that come from a registry by a range of their own. */
export function rangedEntries(input: ResolveInput): Entry[] {
  const { members, overrides } = input.request();
  const overridden = new Set(overrides.map(({ name }) => name));
  return members.flatMap(({ name: member, release }) =>
    release.dependencies
      .filter(({ name, origin }) => origin.kind === 'registry' && !overridden.has(name))
      .map((dependency) => ({ member, dependency })),
  );
}

/** Nothing if even that has no solution. */
function solveWithoutUpperBounds(
  context: Context,
  input: ResolveInput,
  entries: readonly Entry[],
): Promise<Resolution | undefined> {
  const edits = entries.map((entry): Edit => {
    const { name, range: from } = entry.dependency;
    return { kind: 'relax-range', name, entry, from, to: rangeOf(formatRange({ ...from, upper: undefined })) };
  });
  const cacheKey = ['without upper bounds', input.cacheKey, entries.map(entryKey)];
  return context.daemon.resolutions.getOrCompute(cacheKey, input.project.catalog, async (indexes) => {
    const request = { ...withManifestEdits(input.request(), edits), mode: 'highest' as const };
    const outcome = await resolve(request, providerOf(context, indexes));
    return 'resolution' in outcome ? outcome.resolution : undefined;
  });
}
