// Writes a registry with none of the product's code, so that a fault in the product cannot hide in both.

import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { blake3 } from 'hash-wasm';
import { pack } from 'tar-stream';
// It only loads the library, which breaks if one process starts it twice.
import { loadZstd } from '../../daemon/io/tarball/zstd-decoder';
import { type Files, Folder } from './folder';
import { manifestText, type Table } from './manifest-text';

export interface ReleaseDescription {
  dependencies?: Table;
  buildDependencies?: Table;
  targetDependencies?: Record<string, Table>;
  features?: Record<string, string[]>;
  capabilities?: string[];
  optionalCapabilities?: string[];
  targets?: string[];
  mochi?: string;
  license?: string;
  description?: string;
  /** A string is the reason. */
  yanked?: boolean | string;
  releasedAt?: string;
  /** Added to, or in place of, `mochi.toml` and `src/main.mochi`. */
  files?: Files;
  /** Served in place of the tarball that the rest describes. */
  tarball?: Uint8Array;
  /** Raw keys laid over the index line. */
  line?: Table;
}

export class FolderRegistry extends Folder {
  readonly url = pathToFileURL(this.dir).href;

  /** Adding a version again replaces it. */
  async add(name: string, version: string, release: ReleaseDescription = {}) {
    const tarball = release.tarball ?? (await tarballOf(filesOf(name, version, release)));
    const b3 = await blake3(tarball);
    const s2 = createHash('sha256').update(tarball).digest('hex');
    const blob = `blobs/${b3.slice(0, 2)}/${b3.slice(2, 4)}/${b3}`;
    const index = indexPath(name);
    const others = this.exists(index) ? this.read(index).split('\n') : [];
    const lines = [
      JSON.stringify({ v: version, b3, s2, ...lineOf(release) }),
      ...others.filter((line) => line !== '' && JSON.parse(line).v !== version),
    ];
    this.write({ [blob]: tarball, [index]: `${lines.join('\n')}\n` });
    return { blake3: b3, sha256: s2, blobPath: this.path(blob), indexPath: this.path(index) };
  }

  /** `{ 'left 1.0.0': { right: '^1' }, 'right 1.0.0': {} }`: releases with their dependencies. */
  async addAll(graph: Record<string, Table>) {
    for (const [release, dependencies] of Object.entries(graph)) {
      const [name, version] = release.split(' ');
      await this.add(name, version, { dependencies });
    }
  }
}

export function indexPath(fullName: string) {
  const [name, scope = '-'] = fullName.replace('@', '').split('/').reverse();
  const buckets =
    name.length === 1 ? [name, '-'] : [name.slice(0, 2), name.length < 4 ? name.slice(0, 2) : name.slice(2, 4)];
  return [...buckets, scope, name].join('/');
}

export async function tarballOf(files: Files) {
  const archive = pack();
  for (const name of Object.keys(files).sort()) archive.entry({ name, mtime: new Date(0) }, Buffer.from(files[name]));
  archive.finalize();
  return zstd(await buffer(archive));
}

export async function zstd(bytes: Uint8Array) {
  const { compress } = await loadZstd();
  return compress(bytes, 1);
}

function filesOf(name: string, version: string, release: ReleaseDescription): Files {
  const { mochi, license, description } = release;
  const perTarget = Object.entries(release.targetDependencies ?? {});
  const manifest = manifestText({
    package: { name, version, mochi, license, description },
    dependencies: release.dependencies,
    'build-dependencies': release.buildDependencies,
    features: release.features,
    capabilities: { required: release.capabilities, optional: release.optionalCapabilities },
    targets: { supports: release.targets },
    ...Object.fromEntries(perTarget.map(([target, table]) => [`targets.${target}.dependencies`, table])),
  });
  const source = `export fun describe(): string {\n  return "${name} ${version}"\n}\n`;
  return { 'mochi.toml': manifest, 'src/main.mochi': source, ...release.files };
}

function lineOf(release: ReleaseDescription): Table {
  return {
    r: release.releasedAt ?? '2026-01-01T00:00:00Z',
    y: release.yanked ? true : undefined,
    yr: typeof release.yanked === 'string' ? release.yanked : undefined,
    c: release.capabilities,
    oc: release.optionalCapabilities,
    d: release.dependencies,
    bd: release.buildDependencies,
    td: release.targetDependencies,
    cf: release.features,
    t: release.targets,
    mp: release.mochi,
    lk: release.license,
    ...release.line,
  };
}
