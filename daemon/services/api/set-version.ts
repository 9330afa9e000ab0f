import { type ApiDiffResult, bumps, type VersionResult, type versionMethod } from '../../../protocol/api/api';
import type { Change, ManifestEdit } from '../../../protocol/dependencies/lock';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { warn } from '../../../protocol/progress';
import { bumped } from '../../core/api/bump';
import { encodeSource } from '../../core/manifest/encoding';
import { importNameOf } from '../../core/model/dependency';
import { compareVersions, parseVersion, type Version } from '../../core/model/version';
import { rangeLike } from '../../core/resolver/explanation/chosen-version';
import { writeAtomically } from '../../io/platform/atomic-write';
import { currentMemberOf } from '../../io/workspace/chosen-members';
import { type LocalPackage, manifestFilesOf, type Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { applyPlan } from '../../project/locking/apply-plan';
import { ManifestDrafts } from '../../project/locking/manifest-edits';
import { planLock } from '../../project/locking/plan-lock';
import { editProject, type Project, withEdits } from '../../project/project';
import { diffWithLastRelease } from './diff-api';

export function setVersion(context: Context, params: CheckedParamsOf<typeof versionMethod>): Promise<VersionResult> {
  return editProject(context, { revalidate: params.to === undefined }, async (project) => {
    const { workspace } = project;
    const member = currentMemberOf(workspace);
    const from = member.release.version;
    const moving = inheritsVersion(member) ? workspace.members.filter(inheritsVersion) : [member];
    const { to, diff } =
      params.to === undefined ? await calledFor(context, project, moving, from) : { to: askedFor(from, params.to) };
    const result = { name: member.name, from: from.text, to: to.text, diff };
    if (to.text === from.text) return { ...result, edits: [], changes: [] };
    if (compareVersions(to, from) < 0) warn(context, { message: `${to.text} is lower than ${from.text}` });

    const drafts = new ManifestDrafts();
    if (inheritsVersion(member)) drafts.set(workspace.rootManifest, ['workspace', 'package', 'version'], to.text);
    else drafts.set(member.manifest, ['package', 'version'], to.text);
    const edits = raiseRangesOn(workspace, moving, to, drafts);
    return { ...result, edits, changes: await write(context, withEdits(context, project, drafts.texts)) };
  });
}

function inheritsVersion({ manifest }: LocalPackage): boolean {
  return manifest.package?.inheritedKeys.includes('version') ?? false;
}

function askedFor(current: Version, text: string): Version {
  const part = bumps.find((bump) => bump === text);
  const version = part ? bumped(current, part) : parseVersion(text.replace(/^v/, ''));
  if (version) return version;
  throw usageError(`\`${text}\` is no version`, 'give `major`, `minor`, `patch`, or three numbers such as `1.2.3`');
}

/** Members that share a version get the highest that any of them calls for. One that is high enough already stays. */
async function calledFor(
  context: Context,
  { catalog }: Project,
  members: readonly LocalPackage[],
  current: Version,
): Promise<{ to: Version; diff?: ApiDiffResult }> {
  let best: { to: Version; diff?: ApiDiffResult } = { to: current };
  for (const member of members) {
    const diff = await diffWithLastRelease(context, catalog, member);
    const [last, needed] = [diff?.from, diff?.calledFor].map((text) => parseVersion(text ?? ''));
    if (!diff || !last || !needed) continue;
    const { releases } = await catalog.index(catalog.registryOf(member.name), member.name);
    let to = diff.isEnough && compareVersions(current, last) > 0 ? current : needed;
    // A yanked release is no baseline, but its number is taken.
    while (releases.some(({ version }) => compareVersions(version, to) === 0)) to = bumped(to, 'patch');
    if (!best.diff || compareVersions(to, best.to) > 0) best = { to, diff };
  }
  return best;
}

function raiseRangesOn(
  { members, rootManifest, settings }: Workspace,
  moving: readonly LocalPackage[],
  version: Version,
  drafts: ManifestDrafts,
): ManifestEdit[] {
  const shared = settings.dependencies.map((dependency) => ({
    dependency,
    manifest: rootManifest,
    path: ['workspace', 'dependencies', importNameOf(dependency)],
  }));
  const own = members.flatMap(({ declarations }) =>
    Array.from(declarations, ([dependency, declaration]) => ({ dependency, ...declaration })),
  );
  const edits = new Map<string, ManifestEdit>();
  for (const { dependency, manifest, path } of [...shared, ...own]) {
    const { name, range } = dependency;
    if (!range.lower && !range.upper) continue;
    if (!moving.some((member) => member.name === name)) continue;
    const to = rangeLike(range, version).text;
    drafts.set(manifest, typeof manifest.valueAt(path) === 'string' ? path : [...path, 'version'], to);
    const place = { manifest: manifest.file.path, table: path.slice(0, -1).join('.') };
    edits.set(`${place.manifest} ${path}`, { name: importNameOf(dependency), from: range.text, to, ...place });
  }
  return [...edits.values()];
}

/** The lock holds the members' versions, so one that exists is written along. */
async function write(context: Context, project: Project): Promise<readonly Change[]> {
  if (project.stored)
    return (await applyPlan(context, await planLock(context, project, { withoutFixes: true }))).changes;
  const edited = manifestFilesOf(project.workspace).filter(({ path }) => project.edits.has(path));
  if (!context.dryRun)
    await writeAtomically(...edited.map((file) => ({ path: file.path, content: encodeSource(file) })));
  return [];
}
