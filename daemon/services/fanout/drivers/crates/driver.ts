import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { tryParseJson } from '../../../../core/model/json';
import { absolutePath } from '../../../../core/model/path';
import { withoutBuild } from '../../../../core/model/version';
import { filesBelow } from '../../../../io/platform/files';
import { filterFiles, fingerprint } from '../archives';
import { Client, stageFiles } from '../client-tool';
import type { Built, Coordinates, Driver, Files, Upload } from '../driver';
import { versionMaybeTakenError, versionTakenError } from '../errors';
import type { DriverHost } from '../host';
import { buildCrate, crateName } from './build';

export const crates: Driver = {
  route: '`cargo publish`, by its own token',
  nameOf: crateName,
  versionOf: withoutBuild,
  build: buildCrate,
  prepare,
  has: async (coordinates, host) => (await probe(coordinates, host)) !== undefined,
};

/** Cargo runs in the package's folder, to find its configuration, and builds in the scratch folder. */
function cargoClient(host: DriverHost): Client {
  return new Client('cargo', host, { CARGO_TARGET_DIR: join(host.scratch, 'target') });
}

function flagsFor(folder: string, { settings }: Coordinates): string[] {
  return [
    `--manifest-path=${join(folder, 'Cargo.toml')}`,
    ...(settings.registry ? [`--registry=${settings.registry}`] : []),
  ];
}

async function prepare(built: Built, host: DriverHost): Promise<Upload> {
  const cargo = cargoClient(host);
  const dependent = await probe(built, host);
  if (dependent) {
    const theirs = await publishedFiles(cargo, dependent, built);
    if (fingerprint(theirs) !== fingerprint(filterFiles(built.contents, isPacked))) throw versionTakenError(built);
    return async () => 'already-published';
  }
  const command = ['publish', '--allow-dirty', ...flagsFor(await stageFiles(host, 'crate', built.contents), built)];
  await cargo.must([...command, '--dry-run']);
  return async () => {
    const said = await cargo.run([...command, '--no-verify']);
    if (said.ok) return 'published';
    if (/already (exists|uploaded)/.test(said.output))
      throw versionMaybeTakenError(built, 'run the command again to compare');
    throw cargo.failure('publish', said);
  };
}

/** The folder of a crate that depends on this version, if Cargo can find that. */
async function probe(coordinates: Coordinates, host: DriverHost): Promise<string | undefined> {
  const cargo = cargoClient(host);
  const manifest = '[package]\nname = "mochi-probe"\nversion = "0.0.0"\nedition = "2021"\n\n[workspace]\n';
  const folder = await stageFiles(host, 'probe', new Map(Object.entries({ 'Cargo.toml': manifest, 'src/lib.rs': '' })));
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
  const crate = tryParseJson(stdout, metadataSchema)?.packages.find(({ name }) => name === built.name);
  if (!crate) throw versionTakenError(built);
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
