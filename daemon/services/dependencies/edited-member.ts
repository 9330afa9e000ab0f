import type { ManifestEdit } from '../../../protocol/dependencies/lock';
import { usageError } from '../../../protocol/failure';
import { didYouMean } from '../../../protocol/nearest';
import type { KeyPath, Manifest } from '../../core/manifest/manifest';
import type { DependencyKind } from '../../core/model/dependency';
import { listOfLiterals } from '../../core/model/english-list';
import { type Condition, platforms, targets } from '../../core/model/target';
import type { LocalPackage, Workspace } from '../../io/workspace/workspace';
import { parseChoice } from '../../project/parse-choice';

/** The member whose manifest `add` or `remove` edits. */
export function editedMember({ members, current }: Workspace, name: string | undefined): LocalPackage {
  const member = name === undefined ? current : members.find((candidate) => candidate.name === name);
  if (member) return member;
  const names = members.map((candidate) => candidate.name);
  const choices = `run it in a member's folder, or pass \`--member\` with one of ${listOfLiterals(names, 6)}`;
  throw name === undefined
    ? usageError('this folder is in a workspace, but in none of its members', choices)
    : usageError(`the workspace has no member \`${name}\``, didYouMean(name, names, choices));
}

/** The table that `--dev`, `--build` and `--target` pick. */
export function tableOf({ dev, build, target }: { dev: boolean; build: boolean; target?: string }): {
  kind: DependencyKind;
  condition?: Condition;
} {
  if (dev && build) throw usageError('`--dev` and `--build` exclude each other', 'run the command once for each');
  const condition =
    target === undefined ? undefined : parseChoice(target, 'target or a platform', [...targets, ...platforms]);
  return { kind: dev ? 'dev' : build ? 'build' : 'normal', condition };
}

export function editAt(manifest: Manifest, path: KeyPath, change: Pick<ManifestEdit, 'from' | 'to'>): ManifestEdit {
  return { name: String(path.at(-1)), ...change, manifest: manifest.file.path, table: path.slice(0, -1).join('.') };
}
