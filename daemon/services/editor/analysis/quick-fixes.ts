// Changes that an editor may offer. Like the fixes of a conflict, each is offered only after solving with it.

import { breaksInBrief } from '../../../../protocol/api/api-lines';
import type { Impact } from '../../../../protocol/api/impact';
import { asProblem } from '../../../../protocol/failure';
import { ProblemError } from '../../../../protocol/problem';
import type { Lock } from '../../../core/lockfile/lock';
import { setValue } from '../../../core/manifest/edit';
import type { KeyPath, Manifest } from '../../../core/manifest/manifest';
import type { Dependency } from '../../../core/model/dependency';
import type { PackageName } from '../../../core/model/name';
import { isAbove, withinBounds } from '../../../core/model/range';
import { usualRangeFor } from '../../../core/model/range-text';
import { registryFor } from '../../../core/model/registry-name';
import { newestOf } from '../../../core/model/release';
import { compareVersions } from '../../../core/model/version';
import { rangeLike } from '../../../core/resolver/explanation/chosen-version';
import type { Declaration, LocalPackage, Overlay } from '../../../io/workspace/workspace';
import type { Context } from '../../../project/context';
import { applyPlan } from '../../../project/locking/apply-plan';
import { autoRelockConsent } from '../../../project/locking/consent';
import { provenFixes } from '../../../project/locking/fixes';
import { planLock } from '../../../project/locking/plan-lock';
import { resolveInputFor } from '../../../project/locking/resolve-input';
import { solve } from '../../../project/locking/solve';
import { type Project, withEdits, withProjectLock } from '../../../project/project';
import { withBrokenLines } from '../../api';
import type { Analysis } from './analyse';
import { impactOf } from './release-impact';

export interface QuickFix {
  readonly title: string;
  /** The whole new text of each manifest that it changes. */
  readonly texts: Overlay;
  /** The project's code would need changes too. */
  readonly breaksCode?: boolean;
}

const remediesByAnalysis = new WeakMap<Analysis, Promise<QuickFix[]>>();

/** An editor asks whenever the cursor moves, and the search is slow, so it runs once for a text. */
export function conflictQuickFixes(analysis: Analysis): Promise<QuickFix[]> {
  const { context, conflict } = analysis;
  const search = async (): Promise<QuickFix[]> => {
    if (!conflict) return [];
    const { input, cause } = conflict;
    const fixes = await withBrokenLines(context, input.project, await provenFixes(context, input, cause));
    return fixes.map(({ title, texts, warning, breaks }) => ({
      title: withNotes(title, warning?.message, breaks && breaksInBrief(breaks)),
      texts,
      breaksCode: breaks !== undefined,
    }));
  };
  const remedies = remediesByAnalysis.get(analysis) ?? search();
  remediesByAnalysis.set(analysis, remedies);
  return remedies;
}

/** Moves a range to the newest release, which the range leaves out or the lock holds back. */
export async function upgradeQuickFix(
  analysis: Analysis,
  project: Project,
  { name, range, origin }: Dependency,
  { manifest, path }: Declaration,
): Promise<QuickFix | undefined> {
  if (origin.kind !== 'registry') return undefined;
  const { catalog } = project;
  const registry = registryFor(catalog, name, origin.registry ?? catalog.registryOf(name));
  const release = newestOf((await catalog.index(registry, name)).releases);
  if (!release) return undefined;
  const newest = release.version;
  const named = analysis.graph?.lock.packages.filter((locked) => locked.name === name) ?? [];
  const current = named.findLast(({ version }) => withinBounds(range, version)) ?? named.at(-1);
  const isBehind = current && compareVersions(current.version, newest) < 0;
  if (!isBehind && !isAbove(range, newest)) return undefined;
  const texts = edited(manifest, [...path, 'version'], rangeLike(range, newest).text);
  if (!(await lockWith(analysis.context, project, texts))) return undefined;
  const impact = isBehind ? await impactOf(analysis, current, release) : undefined;
  return { title: withNotes(`upgrade \`${name}\` to ${newest.text}`, impact && impactInBrief(impact)), texts };
}

function impactInBrief({ breaks }: Impact): string | undefined {
  return breaks && (breaks.length > 0 ? breaksInBrief(breaks) : 'nothing that this project uses has changed');
}

function withNotes(title: string, ...notes: (string | undefined)[]): string {
  const said = notes.filter(Boolean);
  return said.length > 0 ? `${title} (${said.join('; ')})` : title;
}

/** Declares a package as `add` would: inherited where the workspace has it, else at the newest version that works. */
export async function addQuickFix(
  context: Context,
  project: Project,
  { manifest }: LocalPackage,
  name: PackageName,
): Promise<QuickFix | undefined> {
  const { members, settings } = project.workspace;
  const path = ['dependencies', name];
  const isInherited = [...members, ...settings.dependencies].some((offered) => offered.name === name);
  const open = edited(manifest, path, isInherited ? { workspace: true } : '*');
  const lock = await lockWith(context, project, open);
  const chosen = lock?.packages.findLast((locked) => locked.name === name);
  if (!lock || !chosen) return undefined;
  const texts = isInherited ? open : edited(manifest, path, usualRangeFor(chosen.version).text);
  // To choose it is to accept them, as `add` does.
  const capabilities = lock.capabilitiesSeen.get(name)?.join(', ');
  const title = `add \`${name}\` ${chosen.version.text} to the dependencies`;
  return { title: withNotes(title, capabilities && `needs ${capabilities}`), texts };
}

/** Locks the saved manifests, if what they would gain is exactly what the user was shown. */
export function acceptCapabilities(context: Context, shown: string): Promise<unknown> {
  return withProjectLock(context, async (project) => {
    const asShown = { ...autoRelockConsent(context, project), withoutFixes: true };
    const refusal = await planLock(context, project, asShown).then(() => undefined, asProblem);
    if (refusal?.problem.code !== 'M057_LOCK_E006' || refusal.message !== shown) {
      throw new ProblemError({
        code: 'M057_LOCK_E006',
        message: 'nothing was accepted, since the saved manifests do not ask for these very capabilities',
        hint: 'save them, and choose the fix again',
      });
    }
    return applyPlan(context, await planLock(context, project, { acceptCapabilities: true, withoutFixes: true }));
  });
}

function edited({ file }: Manifest, path: KeyPath, value: string | { workspace: true }): Overlay {
  return new Map([[file.path, setValue(file.text, path, value)]]);
}

export async function lockWith(context: Context, project: Project, texts: Overlay): Promise<Lock | undefined> {
  const solution = await solve(context, await resolveInputFor(context, withEdits(context, project, texts)));
  return 'lock' in solution ? solution.lock : undefined;
}
