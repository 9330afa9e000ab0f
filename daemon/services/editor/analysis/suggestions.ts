import type { Cursor } from '../../../core/manifest/cursor';
import { isTable } from '../../../core/manifest/field';
import type { Manifest } from '../../../core/manifest/manifest';
import { dependencyDepth } from '../../../core/manifest/schema';
import { keysOf, wordsFor } from '../../../core/manifest/vocabulary';
import { importNameOf } from '../../../core/model/dependency';
import { isPackageName, type PackageName } from '../../../core/model/name';
import type { AbsolutePath } from '../../../core/model/path';
import { innermost } from '../../../core/model/path';
import { fits } from '../../../core/model/range';
import { usualRangeFor } from '../../../core/model/range-text';
import { registryFor } from '../../../core/model/registry-name';
import type { Release } from '../../../core/model/release';
import { newestOf } from '../../../core/model/release';
import type { Workspace } from '../../../io/workspace/workspace';
import { localPackagesOf } from '../../../io/workspace/workspace';
import type { Project } from '../../../project/project';

export interface Suggestion {
  readonly text: string;
  readonly kind: 'key' | 'package' | 'version' | 'word' | 'boolean';
  readonly detail?: string;
  /** What a new entry for this package would ask for. */
  readonly range?: string;
}

const mostPackages = 20;
const mostVersions = 50;

/** What could stand at the cursor, the best first. */
export async function manifestSuggestions(
  project: Project,
  file: AbsolutePath,
  { expects, path, typed }: Cursor,
): Promise<Suggestion[]> {
  const { workspace } = project;
  const manifest = [workspace.rootManifest, ...localPackagesOf(workspace).map((local) => local.manifest)].find(
    (one) => one.file.path === file,
  );
  const depth = dependencyDepth(path);
  if (expects !== 'value') {
    const table = expects === 'key' ? manifest?.valueAt(path) : undefined;
    const isNew = ({ text }: Suggestion): boolean => text === typed || !(isTable(table) && text in table);
    const keys = keysOf(path, expects === 'header').map((text): Suggestion => ({ text, kind: 'key' }));
    return (depth === path.length ? await packageSuggestions(project, typed, manifest) : keys).filter(isNew);
  }

  const [key = '', field = 'version'] = depth === undefined ? [] : path.slice(depth);
  const written = (entryKey: string): unknown => manifest?.valueAt([...path.slice(0, depth), key, entryKey]);
  const name = String(written('package') ?? key);
  if (isPackageName(name) && (field === 'version' || field === 'features')) {
    const releases = await releasesFor(project, name, written('registry'));
    return field === 'version' ? versionSuggestions(releases, typed) : featureSuggestions(workspace, name, releases);
  }
  if (path[0] === 'features') {
    const { features = new Map(), dependencies = [] } = manifest?.package?.release ?? {};
    const optional = dependencies.filter((dependency) => dependency.optional).map(importNameOf);
    return words([
      ...[...features.keys()].filter((feature) => feature !== path[1] && feature !== 'default'),
      ...optional,
    ]);
  }
  return wordsFor(path).map((word) => ({ text: String(word), kind: typeof word === 'boolean' ? 'boolean' : 'word' }));
}

/** A file may import what its package declares. */
export function importSuggestions({ workspace }: Project, file: AbsolutePath): Suggestion[] {
  const dependencies = innermost(workspace.members, file)?.release.dependencies ?? [];
  return [...new Set(dependencies.map(importNameOf))].map((text) => ({ text, kind: 'package' }));
}

async function packageSuggestions(
  project: Project,
  typed: string,
  manifest: Manifest | undefined,
): Promise<Suggestion[]> {
  const { catalog, workspace, stored } = project;
  const near = [...workspace.members, ...workspace.settings.dependencies, ...(stored?.lock?.packages ?? [])];
  const found = typed === '' ? [] : await catalog.namesLike('default', typed);
  const names = new Set([...found, ...near.map(({ name }) => name).filter((name) => name.includes(typed))]);
  if (manifest?.package) names.delete(manifest.package.name);
  return Promise.all(
    [...names].slice(0, mostPackages).map(async (name): Promise<Suggestion> => {
      const newest = newestOf(await releasesFor(project, name).catch(() => []))?.version;
      return { text: name, kind: 'package', detail: newest?.text, range: newest && usualRangeFor(newest).text };
    }),
  );
}

async function releasesFor(
  { catalog, workspace, stored }: Project,
  name: PackageName,
  registry?: unknown,
): Promise<readonly Release[]> {
  const local = localPackagesOf(workspace).find((candidate) => candidate.name === name);
  if (local) return [local.release];
  if (stored?.lock?.packages.some((locked) => locked.name === name && locked.gitRev)) return [];
  const home = typeof registry === 'string' ? registryFor(catalog, name, registry) : catalog.registryOf(name);
  return (await catalog.index(home, name)).releases;
}

/** With the sign that has been typed, if any. */
function versionSuggestions(releases: readonly Release[], typed: string): Suggestion[] {
  const [, sign, digits = ''] = /^(\^|~|=|[<>]=?)?\s*(.*)/.exec(typed) ?? [];
  const usable = releases.filter(({ published }) => !published?.yanked).toReversed();
  return usable
    .filter(({ version }) => version.text.startsWith(digits))
    .slice(0, mostVersions)
    .map((release) => ({
      text: sign ? sign + release.version.text : usualRangeFor(release.version).text,
      kind: 'version',
      detail: release === usable[0] ? 'newest' : undefined,
    }));
}

function featureSuggestions(workspace: Workspace, name: PackageName, releases: readonly Release[]): Suggestion[] {
  const declared = workspace.members.flatMap(({ release }) => release.dependencies).find((one) => one.name === name);
  const release =
    newestOf(releases.filter(({ version }) => !declared || fits(declared.range, version))) ?? releases.at(-1);
  return words([...(release?.features.keys() ?? [])].filter((feature) => feature !== 'default'));
}

function words(texts: readonly string[]): Suggestion[] {
  return [...new Set(texts)].map((text) => ({ text, kind: 'word' }));
}
