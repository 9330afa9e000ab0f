import type { EditResult, removeMethod } from '../../../protocol/dependencies/lock';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { dependencyKeyPath } from '../../core/manifest/manifest';
import { type Dependency, importNameOf } from '../../core/model/dependency';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { applyPlan } from '../../project/locking/apply-plan';
import { ManifestDrafts } from '../../project/locking/manifest-edits';
import { planLock } from '../../project/locking/plan-lock';
import { editProject, type Project, withEdits } from '../../project/project';
import { notADependency } from '../../project/specifier';
import { editAt, editedMembers, tableOf } from './edited-member';
import { fixHintFor, lockOptionsOf } from './lock';

type Params = CheckedParamsOf<typeof removeMethod>;

/** It reads the manifests leniently, since removing is how one gets rid of a dead path or a cycle. */
export function remove(context: Context, params: Params): Promise<EditResult> {
  return editProject(context, { lenient: true, acceptSources: params.acceptSources }, async (project) => {
    const members = editedMembers(context, project.workspace, params.member);
    const drafts = new ManifestDrafts();
    const edits = [...new Set(params.packages)]
      .flatMap((name) => {
        // Of several members, those that have it. With none, the first one's error says what is wrong.
        const holders = members.filter((member) => entriesNamed(member, name).length > 0);
        return (holders.length > 0 ? holders : members).flatMap((member) =>
          entriesOf(project, member, name, params).map((dependency) => ({ member, dependency })),
        );
      })
      .map(({ member, dependency }) => {
        const path = dependencyKeyPath(dependency);
        drafts.removeDependency(member.manifest, path);
        return editAt(member.manifest, path, { from: dependency.range.text });
      });
    const options = { ...lockOptionsOf(params), fixHint: fixHintFor('remove') };
    return {
      ...(await applyPlan(context, await planLock(context, withEdits(context, project, drafts.texts), options))),
      edits,
    };
  });
}

/** By its key, or else by the package that a renamed one stands for. */
function entriesNamed({ manifest }: LocalPackage, name: string): Dependency[] {
  const declared = manifest.package?.release.dependencies ?? [];
  const byKey = declared.filter((dependency) => importNameOf(dependency) === name);
  return byKey.length > 0 ? byKey : declared.filter((dependency) => dependency.name === name);
}

/** Without a flag that picks a table, the name goes from every table. */
function entriesOf({ stored, workspace }: Project, member: LocalPackage, name: string, params: Params): Dependency[] {
  const declared = member.manifest.package?.release.dependencies ?? [];
  const named = entriesNamed(member, name);
  const { kind, condition } = tableOf(params);
  const picksTable = kind !== 'normal' || condition !== undefined;
  const entries = named.filter(
    (dependency) => !picksTable || (dependency.kind === kind && dependency.condition === condition),
  );
  if (entries.length > 0) return entries;

  const tables = named.map((dependency) => `[${dependencyKeyPath(dependency).slice(0, -1).join('.')}]`);
  const isIndirect = stored?.lock?.packages.some((locked) => locked.name === name);
  const message = `\`${member.name}\` has no ${named.length > 0 ? 'such ' : ''}dependency on \`${name}\``;
  if (named.length === 0 && !isIndirect) throw notADependency(name, declared.map(importNameOf), message);
  const holder = workspace.members.find((other) => entriesNamed(other, name).length > 0);
  const elsewhere = holder
    ? `\`${holder.name}\` has one: \`mochi pkg remove ${name} -p ${holder.name}\``
    : `something else needs it: see \`mochi pkg why ${name}\``;
  const hint = named.length > 0 ? `it is in ${tables.join(' and ')}` : elsewhere;
  throw new ProblemError({ code: 'M057_LOCK_E009', message, hint });
}
