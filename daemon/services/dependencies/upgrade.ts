import type { EditResult, ManifestEdit, upgradeMethod } from '../../../protocol/dependencies/lock';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { sortedUnique } from '../../core/model/collections';
import type { PackageName } from '../../core/model/name';
import { isAbove, pinnedVersion } from '../../core/model/range';
import { chosenFor, rangeLike } from '../../core/resolver/explanation/fix-search';
import type { Context } from '../../project/context';
import { applyPlan } from '../../project/locking/apply-plan';
import { declarationOf } from '../../project/locking/conflict-error';
import { solvedRequestOf } from '../../project/locking/locked-releases';
import { ManifestDrafts } from '../../project/locking/manifest-edits';
import { planLock } from '../../project/locking/plan-lock';
import { resolveInputFor } from '../../project/locking/resolve-input';
import { withEdits } from '../../project/project';
import { notADependency, parseSpecifier } from '../../project/specifier';
import { editAt } from './edited-member';
import { warnOfHeldBack } from './held-back';
import { editProject, fixHintFor, lockOptionsOf } from './lock';
import { rangedEntries, solveWithoutUpperBounds } from './newest-possible';

/** A range that already admits the newest version that works is left as it is written. */
export function upgrade(context: Context, params: CheckedParamsOf<typeof upgradeMethod>): Promise<EditResult> {
  const names = sortedUnique(params.packages.map(parseBareName));
  return editProject(context, { revalidate: true, acceptSources: params.acceptSources }, async (project) => {
    const options = {
      ...lockOptionsOf(params),
      updates: names.map((name) => ({ name })),
      refresh: names.length === 0,
      fixHint: fixHintFor('upgrade'),
    };
    const input = await resolveInputFor(context, project, options);
    const all = rangedEntries(input);
    const direct = all.map(({ dependency }) => dependency.name);
    const stranger = names.find((name) => !direct.includes(name));
    if (stranger) throw notADependency(stranger, direct, `no manifest of the project has a range for \`${stranger}\``);

    const entries = all.filter(({ dependency }) =>
      names.length > 0 ? names.includes(dependency.name) : !pinnedVersion(dependency.range),
    );
    const reachable = await solveWithoutUpperBounds(context, input, entries);
    const drafts = new ManifestDrafts();
    const edits = new Map<string, ManifestEdit>();
    for (const entry of entries) {
      const { name, range } = entry.dependency;
      const version = reachable && chosenFor({ name, entry }, reachable);
      const declaration = declarationOf(project.workspace, entry);
      if (!version || !declaration || !isAbove(range, version)) continue;
      const { manifest, path } = declaration;
      const to = rangeLike(range, version).text;
      drafts.set(manifest, [...path, 'version'], to);
      edits.set(`${manifest.file.path} ${path}`, editAt(manifest, path, { from: range.text, to }));
    }
    const plan = await planLock(context, withEdits(context, project, drafts.texts), options);
    await warnOfHeldBack(
      context,
      project,
      reachable ?? solvedRequestOf(plan),
      names.length > 0 ? names : sortedUnique(direct),
    );
    return { ...(await applyPlan(context, plan)), edits: [...edits.values()] };
  });
}

function parseBareName(text: string): PackageName {
  const { name, range } = parseSpecifier(text);
  if (range)
    throw usageError(
      `\`upgrade\` finds the version itself, so it cannot take \`${text}\``,
      `to set a range, run \`mochi pkg add ${text}\``,
    );
  return name;
}
