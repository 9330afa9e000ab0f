import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Environment, userHome } from '../../../../../protocol/environment';
import { digest } from '../archives';
import { Client, stageFiles } from '../client-tool';
import type { Artifact, Built, Coordinates, Driver, Upload } from '../driver';
import { versionMaybeTakenError, versionTakenError } from '../errors';
import type { DriverHost } from '../host';
import { buildPypi, normalizeName, pypiName, pypiVersion } from './build';

export const pypi: Driver = {
  route: '`uv publish` or `twine upload`, by trusted publishing or their own token',
  nameOf: pypiName,
  versionOf: pypiVersion,
  build: buildPypi,
  prepare,
  has,
};

async function prepare(built: Built, host: DriverHost): Promise<Upload> {
  const client = new Client(uploaderOf(host.env), host, { COLUMNS: '300' });
  // Twine shows a server's reasons only when it is verbose.
  const command =
    client.name === 'uv' ? ['publish'] : ['upload', '--non-interactive', '--disable-progress-bar', '--verbose'];
  const missing = await missingArtifacts(built, host, client.name);
  if (missing.length === 0) return async () => 'already-published';
  const folder = await stageFiles(host, 'dist', new Map(missing.map(({ file, bytes }) => [file, bytes])));
  return async () => {
    // In one call, since PyPI exchanges an identity token only once, and a GitLab job has no second.
    const said = await client.run([...command, ...missing.map(({ file }) => join(folder, file))]);
    if (said.ok) return 'published';
    // PyPI takes the same bytes twice without complaint, but other indexes refuse whatever comes second.
    if (!/already exists|\b409 Conflict/i.test(said.output)) throw client.failure(command[0], said);
    throw versionMaybeTakenError(built, 'set `UV_PUBLISH_CHECK_URL` to the simple index, to compare hashes');
  };
}

/** The one that is configured comes first, since the other would not know of a private index and upload to the public one. */
function uploaderOf(env: Environment): 'uv' | 'twine' {
  const isSet = (prefix: string): boolean => Object.keys(env).some((name) => name.startsWith(prefix) && env[name]);
  if (isSet('TWINE_REPOSITORY')) return 'twine';
  if (isSet('UV_PUBLISH_')) return 'uv';
  if (isSet('TWINE_') || existsSync(join(userHome(env), '.pypirc'))) return 'twine';
  return Client.isInstalled('uv', env) || !Client.isInstalled('twine', env) ? 'uv' : 'twine';
}

/** Those that the index does not list, which is all where it is not known or cannot be read. Other bytes are refused. */
async function missingArtifacts(built: Built, host: DriverHost, client: string): Promise<Artifact[]> {
  const { UV_PUBLISH_CHECK_URL: named, UV_PUBLISH_URL, TWINE_REPOSITORY_URL } = host.env;
  const upload = client === 'uv' ? UV_PUBLISH_URL : TWINE_REPOSITORY_URL;
  const index = named?.replace(/\/*$/, '') || upload?.replace(/(\/legacy)?\/*$/, '/simple');
  const address = `${index}/${normalizeName(built.name)}/`;
  const page = index && (await host.read(address, { accept: 'text/html' }).catch(() => undefined));
  return built.artifacts.filter(({ file, bytes }) => {
    const theirs = /^[\da-f]{64}/.exec(page?.toString().split(`${file}#sha256=`)[1] ?? '')?.[0];
    if (theirs && theirs !== digest('sha256', bytes)) throw versionTakenError(built);
    return !theirs;
  });
}

async function has({ name, version }: Coordinates, host: DriverHost): Promise<boolean> {
  const pip = new Client(Client.isInstalled('pip3', host.env) ? 'pip3' : 'pip', host);
  const flags = ['--pre', '--ignore-requires-python', '--no-cache-dir', '--disable-pip-version-check', '--no-input'];
  const said = await pip.run(['index', 'versions', name, ...flags, '--retries=1', '-vv']);
  const listed = /^Available versions: (.*)$/m.exec(said.stdout)?.[1];
  if (listed !== undefined) return listed.trim().split(', ').includes(version);
  // Pip ends the same way for an index that it cannot reach, and only its verbose output tells the two apart.
  const unread = said.output.match(/Could not fetch URL.*/g)?.filter((line) => !line.includes('404')) ?? [];
  if (unread.length === 0 && said.output.includes('No matching distribution')) return false;
  throw pip.failure('index', { ...said, output: unread.join('\n') || said.output });
}
