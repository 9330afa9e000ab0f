import { isDeepStrictEqual } from 'node:util';
import type { addMethod, EditResult } from '../../../protocol/dependencies/lock';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { nearest } from '../../../protocol/nearest';
import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { withoutCredentials } from '../../core/manifest/git-address';
import { dependencyKeyPath, type KeyPath, type Manifest } from '../../core/manifest/manifest';
import type { TomlEntries } from '../../core/manifest/toml-text';
import { importNameOf, originKey, plainDependency } from '../../core/model/dependency';
import type { PackageName } from '../../core/model/name';
import { usualRangeFor } from '../../core/model/range-text';
import { registryFor } from '../../core/model/registry-name';
import type { Release } from '../../core/model/release';
import { newestOf } from '../../core/model/release';
import { withoutBuild } from '../../core/model/version';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { applyPlan } from '../../project/locking/apply-plan';
import { solvedRequestOf } from '../../project/locking/locked-releases';
import { ManifestDrafts } from '../../project/locking/manifest-edits';
import { type LockOptions, type LockPlan, planLock } from '../../project/locking/plan-lock';
import { editProject, type Project, withEdits } from '../../project/project';
import { editAt, editedMembers, tableOf } from './edited-member';
import { warnOfHeldBack } from './held-back';
import { fixHintFor, lockOptionsOf } from './lock';
import { isFromRegistry, keptKeysOf, type NewDependency, newDependenciesOf, writeEntry } from './new-dependency';

type Params = CheckedParamsOf<typeof addMethod>;

interface Entry extends NewDependency {
  readonly member: LocalPackage;
  readonly path: KeyPath;
  readonly kept: TomlEntries;
  /** What the manifest said of it before. */
  readonly before?: string;
  /** The range is ours to choose. */
  readonly isOpen?: boolean;
}

export function add(context: Context, params: Params): Promise<EditResult> {
  return editProject(context, { acceptSources: params.acceptSources }, async (project) => {
    const entries = await entriesOf(context, project, params);
    const options: LockOptions = {
      ...lockOptionsOf(params),
      beingAdded: entries.map(({ member, name }) => ({ member: member.name, name })),
      updates: entries.filter(({ wantsLatest }) => wantsLatest).map(({ name }) => ({ name })),
      fixHint: fixHintFor('add'),
    };

    // Without a range, any version will do at first. The manifest then gets the caret range of the one that works.
    const drafts = new ManifestDrafts();
    for (const entry of entries) writeEntry(drafts, entry.member.manifest, entry.path, entry, params);
    let plan = await planLock(context, withEdits(context, project, drafts.texts), options);
    const open = entries.filter(({ isOpen }) => isOpen);
    if (open.length > 0) {
      await warnOfHeldBack(
        context,
        plan.input.project,
        solvedRequestOf(plan),
        open.map(({ name }) => name),
      );
      plan = await withFinalRanges(context, plan, open, options, params.exact);
    }

    const edits = entries.flatMap(({ member, name, path, before }) => {
      const manifest = editedManifestOf(plan, member);
      if (project.workspace.settings.overrides.some((override) => override.name === name)) {
        warn(context, {
          message: `an override decides the version of \`${name}\`, whatever its range says`,
          ...project.workspace.rootManifest.placeOf(['workspace', 'overrides', name]),
        });
      }
      if (!isDeepStrictEqual(member.manifest.valueAt(path), manifest.valueAt(path)))
        return editAt(manifest, path, { from: before, to: summaryOf(manifest.valueAt(path)) });
      context.report({ kind: 'note', message: `\`${name}\` ${before} is already a dependency` });
      return [];
    });
    return { ...(await applyPlan(context, plan)), edits };
  });
}

async function entriesOf(context: Context, project: Project, params: Params): Promise<Entry[]> {
  const members = editedMembers(context, project.workspace, params.member);
  const entries: Entry[] = [];
  for (const [index, member] of members.entries()) {
    // What an argument was taken for is said once.
    const task = index === 0 ? context : { ...context, report: () => {} };
    const all = await newDependenciesOf(task, project.workspace, member, params);
    const additions = all.filter(({ name }) => members.length === 1 || name !== member.name);
    entries.push(...(await Promise.all(additions.map((each) => entryOf(context, project, member, each, params)))));
  }
  return entries;
}

function editedManifestOf({ input }: LockPlan, member: LocalPackage): Manifest {
  return (input.project.workspace.members.find(({ name }) => name === member.name) ?? member).manifest;
}

async function entryOf(
  context: Context,
  project: Project,
  member: LocalPackage,
  addition: NewDependency,
  params: Params,
): Promise<Entry> {
  const { source } = addition;
  if (addition.name === member.name)
    throw usageError(`\`${member.name}\` cannot depend on itself`, 'import its own files by relative path');
  const path = dependencyKeyPath({ ...plainDependency(importNameOf(addition)), ...tableOf(params) });
  const written = member.manifest.valueAt(path);
  const kept = keptKeysOf(project, member, written, addition);
  const name = !addition.alias && typeof kept.package === 'string' ? (kept.package as PackageName) : addition.name;
  const entry = {
    ...addition,
    name,
    member,
    path,
    kept,
    before: written === undefined ? undefined : summaryOf(written),
  };
  const keepsItsRange = kept.version !== undefined && !addition.range && !addition.wantsLatest;
  if (!isFromRegistry({ ...kept, ...source }) || keepsItsRange) return entry;
  const { members, settings } = project.workspace;
  const override = settings.overrides.find((candidate) => candidate.name === name);
  const isDecided =
    members.some((other) => other.name === name) || (override && originKey(override.origin) !== 'registry');
  if (isDecided) return addition.range ? entry : { ...entry, range: '*', isOpen: true };

  const newest = await newestPublished(context, project, member, entry);
  if (addition.range) return entry;
  return newest.version.isPrerelease
    ? { ...entry, range: usualRangeFor(newest.version).text }
    : { ...entry, range: '*', isOpen: true };
}

async function newestPublished(
  context: Context,
  project: Project,
  member: LocalPackage,
  entry: Entry,
): Promise<Release> {
  const { name, source, kept, path } = entry;
  const written = source.registry ?? kept.registry;
  const named = typeof written === 'string' ? written : undefined;
  // A dependency that names an alternate is what makes that alternate a registry of its own.
  const drafts = new ManifestDrafts();
  if (named) drafts.set(member.manifest, path, { version: '*', registry: named });
  const { catalog } = named ? withEdits(context, project, drafts.texts) : project;
  const registry = registryFor(catalog, name, named);
  const lookUp = async (): Promise<Release | undefined> => {
    const { releases } = await catalog.index(registry, name);
    return newestOf(releases) ?? releases.at(-1);
  };
  const newest = (await lookUp()) ?? ((await catalog.revalidate()) ? await lookUp() : undefined);
  if (newest) return newest;

  const alike: PackageName[] = await catalog.namesLike(registry, name);
  const meant = alike.find((other) => other.endsWith(`/${name}`)) ?? nearest(name, alike);
  throw new ProblemError({
    code: 'M057_INDEX_E008',
    message: `the registry has no package \`${name}\``,
    hint: meant
      ? `did you mean \`${meant}\`?`
      : `check the spelling, or look for it with \`mochi pkg search ${name}${registry === 'default' ? '' : ` --from ${registry}`}\``,
  });
}

async function withFinalRanges(
  context: Context,
  plan: LockPlan,
  open: readonly Entry[],
  options: LockOptions,
  isExact: boolean,
): Promise<LockPlan> {
  const { project } = plan.input;
  const drafts = new ManifestDrafts();
  for (const { member, name, path } of open) {
    const chosen = plan.lock.packages.findLast((locked) => locked.name === name);
    if (!chosen) continue;
    const range = isExact ? `=${withoutBuild(chosen.version)}` : usualRangeFor(chosen.version).text;
    drafts.set(editedManifestOf(plan, member), [...path, 'version'], range);
  }
  const settled = await planLock(context, withEdits(context, project, drafts.texts), {
    ...options,
    ...plan.fix?.options,
    fix: undefined,
  });
  return { ...settled, fix: plan.fix };
}

function summaryOf(value: unknown): string {
  if (typeof value === 'string') return value;
  const { package: name, ...entry } = (value ?? {}) as Record<string, unknown>;
  if (name !== undefined) return `(package ${name}) ${summaryOf(entry)}`;
  const { version, path, git, workspace } = entry;
  if (path !== undefined) return `(path ${path})`;
  if (git !== undefined) return `(git ${withoutCredentials(String(git))})`;
  return workspace ? '(workspace)' : String(version ?? '*');
}
