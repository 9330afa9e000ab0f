import { removeValue, setRanges, setValue, type TomlValue, valueAt } from '../../core/manifest/edit';
import { dependencyKeyPath, type KeyPath, type Manifest } from '../../core/manifest/manifest';
import { groupBy } from '../../core/model/collections';
import { importNameOf } from '../../core/model/dependency';
import type { AbsolutePath } from '../../core/model/path';
import { withoutBuild } from '../../core/model/version';
import type { Edit } from '../../core/resolver/explanation/edits';
import type { Overlay, Workspace } from '../../io/workspace/workspace';
import { compilerKeyPath } from './compiler-choice';
import { declarationOf, memberNamed } from './conflict-error';

/** Manifest texts under edit. */
export class ManifestDrafts {
  readonly texts = new Map<AbsolutePath, string>();

  get(manifest: Manifest, path: KeyPath): unknown {
    return valueAt(this.#textOf(manifest), path);
  }

  list(manifest: Manifest, path: KeyPath): string[] | undefined {
    const value = this.get(manifest, path);
    return Array.isArray(value) ? value : undefined;
  }

  set(manifest: Manifest, path: KeyPath, value: TomlValue): void {
    this.texts.set(manifest.file.path, setValue(this.#textOf(manifest), path, value));
  }

  append(manifest: Manifest, path: KeyPath, item: string): void {
    const items = this.list(manifest, path) ?? [];
    if (!items.includes(item)) this.set(manifest, path, [...items, item]);
  }

  remove(manifest: Manifest, path: KeyPath): void {
    this.texts.set(manifest.file.path, removeValue(this.#textOf(manifest), path));
  }

  /** Once no table declares the name, what `[features]` says of it goes too, or the manifest would be invalid. */
  removeDependency(manifest: Manifest, path: KeyPath): void {
    const name = String(path.at(-1));
    this.remove(manifest, path);
    const declared =
      manifest.package?.release.dependencies.filter((dependency) => importNameOf(dependency) === name) ?? [];
    if (declared.some((dependency) => this.get(manifest, dependencyKeyPath(dependency)) !== undefined)) return;
    const features = manifest.package?.release.features ?? new Map<string, readonly string[]>();
    for (const feature of features.keys()) {
      const entries = this.list(manifest, ['features', feature]) ?? [];
      const namesIt = (entry: string): boolean =>
        entry.startsWith(`${name}/`) || (entry === name && (feature === name || !features.has(name)));
      if (entries.some(namesIt))
        this.set(
          manifest,
          ['features', feature],
          entries.filter((entry) => !namesIt(entry)),
        );
    }
  }

  #textOf({ file }: Manifest): string {
    return this.texts.get(file.path) ?? file.text;
  }
}

export function editedTexts(workspace: Workspace, edits: readonly Edit[]): Overlay {
  const drafts = new ManifestDrafts();
  const ranges = edits.flatMap((edit) => {
    if (edit.kind !== 'relax-range') return [];
    const override = { manifest: workspace.rootManifest, path: ['workspace', 'overrides', edit.name] };
    return { ...((edit.entry && declarationOf(workspace, edit.entry)) ?? override), range: edit.to.text };
  });
  for (const [{ file }, inOneFile] of groupBy(ranges, ({ manifest }) => manifest))
    drafts.texts.set(file.path, setRanges(file.text, inOneFile));
  for (const edit of edits) apply(drafts, workspace, edit);
  return drafts.texts;
}

function apply(drafts: ManifestDrafts, workspace: Workspace, edit: Edit): void {
  const { rootManifest } = workspace;
  const manifestOf = (member: string | undefined): Manifest => memberNamed(workspace, member)?.manifest ?? rootManifest;
  switch (edit.kind) {
    case 'remove-dependency':
      drafts.removeDependency(manifestOf(edit.entry.member), dependencyKeyPath(edit.entry.dependency));
      break;
    case 'add-capability': {
      const manifest = manifestOf(edit.entry?.member ?? edit.member);
      const own = {
        manifest,
        path: edit.entry ? [...dependencyKeyPath(edit.entry.dependency), 'capabilities'] : ['capabilities', 'allowed'],
      };
      const inherited =
        edit.entry && !drafts.list(manifest, own.path) ? declarationOf(workspace, edit.entry) : undefined;
      drafts.append(
        inherited?.manifest ?? manifest,
        inherited ? [...inherited.path, 'capabilities'] : own.path,
        edit.capability,
      );
      break;
    }
    case 'allow-multi-version': {
      const path = ['workspace', 'allow-multi-version'];
      const isTable = drafts.get(rootManifest, path) !== undefined && !drafts.list(rootManifest, path);
      drafts.append(rootManifest, isTable ? [...path, 'members'] : path, edit.name);
      break;
    }
    case 'allow-young-release':
      drafts.append(rootManifest, ['workspace', 'min-release-age-exclude'], edit.name);
      break;
    case 'swap-target':
      stopAskingFor(drafts, manifestOf(edit.member), rootManifest, edit.target);
      break;
    case 'upgrade-mochi':
      for (const [member, range] of edit.ranges) {
        const path = compilerKeyPath(manifestOf(member));
        drafts.set(manifestOf(member), path, path[1] === 'mochi' ? range.text : withoutBuild(edit.version));
      }
  }
}

/** Takes the target out of the one setting that asks for it. A list never ends up empty, which would mean "all". */
function stopAskingFor(drafts: ManifestDrafts, member: Manifest, root: Manifest, target: string): void {
  const dropFrom = (manifest: Manifest, path: KeyPath): boolean => {
    const targets = drafts.list(manifest, path);
    const rest = targets?.filter((other) => other !== target) ?? [];
    if (targets?.includes(target)) drafts.set(manifest, path, rest.length > 0 ? rest : ['vm3']);
    return targets?.includes(target) === true;
  };
  if (dropFrom(member, ['targets', 'defaults'])) return;
  const wasListed = dropFrom(member, ['targets', 'supports']);
  if (drafts.get(member, ['targets', target, 'entrypoint']) !== undefined) {
    const hasMore = Object.keys(drafts.get(member, ['targets', target]) ?? {}).length > 1;
    drafts.remove(member, hasMore ? ['targets', target, 'entrypoint'] : ['targets', target]);
  } else if (!wasListed && !dropFrom(root, ['workspace', 'targets', 'default'])) {
    dropFrom(root, ['workspace', 'default-target']);
  }
}
