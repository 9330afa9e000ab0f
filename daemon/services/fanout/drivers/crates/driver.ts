import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { jsonIn } from '../../../../core/model/json';
import { absolutePath } from '../../../../core/model/path';
import { withoutBuild } from '../../../../core/model/version';
import { filesBelow } from '../../../../io/platform/files';
import { filtered, fingerprint } from '../archives';
import { Client, staged } from '../client-tool';
import type { Built, Coordinates, Driver, Files, Upload } from '../driver';
import { perhapsTaken, taken } from '../errors';
import type { Outside } from '../host';
import { buildCrate, crateName } from './build';

export const crates: Driver = {
  route: '`cargo publish`, by its own token',
  nameOf: crateName,
  versionOf: withoutBuild,
  build: buildCrate,
  prepare,
  has: async (coordinates, outside) => (await probe(coordinates, outside)) !== undefined,
};

/** Cargo runs in the package's folder, to find its configuration, and builds in the scratch folder. */
function cargoClient(outside: Outside): Client {
  return new Client('cargo', outside, { CARGO_TARGET_DIR: join(outside.scratch, 'target') });
}

function flagsFor(folder: string, { settings }: Coordinates): string[] {
  return [
    `--manifest-path=${join(folder, 'Cargo.toml')}`,
    ...(settings.registry ? [`--registry=${settings.registry}`] : []),
  ];
}

async function prepare(built: Built, outside: Outside): Promise<Upload> {
  const cargo = cargoClient(outside);
  const dependent = await probe(built, outside);
  if (dependent) {
    const theirs = await publishedFiles(cargo, dependent, built);
    if (fingerprint(theirs) !== fingerprint(filtered(built.contents, isPacked))) throw taken(built);
    return async () => 'already-published';
  }
  const command = ['publish', '--allow-dirty', ...flagsFor(await staged(outside, 'crate', built.contents), built)];
  await cargo.must([...command, '--dry-run']);
  return async () => {
    const said = await cargo.run([...command, '--no-verify']);
    if (said.ok) return 'published';
    if (/already (exists|uploaded)/.test(said.output)) throw perhapsTaken(built, 'run the command again to compare');
    throw cargo.failure('publish', said);
  };
}

/** The folder of a crate that depends on this version, if Cargo can find that. */
async function probe(coordinates: Coordinates, outside: Outside): Promise<string | undefined> {
  const cargo = cargoClient(outside);
  const manifest = '[package]\nname = "mochi-probe"\nversion = "0.0.0"\nedition = "2021"\n\n[workspace]\n';
  const folder = await staged(outside, 'probe', new Map(Object.entries({ 'Cargo.toml': manifest, 'src/lib.rs': '' })));
  const said = await cargo.run([
    'add',
    `${coordinates.name}@=${coordinates.version}`,
    ...flagsFor(folder, coordinates),
  ]);
  if (said.ok) return folder;
  if (said.output.includes('could not be found in registry index')) return undefined;
  throw cargo.failure('add', said);
}

const metadataSchema = v.object({ packages: v.array(v.object({ name: v.string(), manifest_path: v.string() })) });

/** Cargo packs a crate anew, so it is the files that are compared, less those that Cargo adds. */
async function publishedFiles(cargo: Client, dependent: string, built: Built): Promise<Files> {
  const { stdout } = await cargo.must([
    'metadata',
    '--format-version=1',
    `--manifest-path=${join(dependent, 'Cargo.toml')}`,
  ]);
  const crate = jsonIn(stdout, metadataSchema)?.packages.find(({ name }) => name === built.name);
  if (!crate) throw taken(built);
  const folder = absolutePath(dirname(crate.manifest_path));
  const paths = filesBelow(folder).filter((path) => isPacked(path) && path !== 'Cargo.toml' && path !== 'Cargo.lock');
  return new Map(
    paths.map((path) => [path.replace(/^Cargo\.toml\.orig$/, 'Cargo.toml'), readFileSync(join(folder, path))]),
  );
}

/** Outside a git repository, Cargo leaves hidden files out. */
function isPacked(path: string): boolean {
  return !/(^|\/)\./.test(path);
}
