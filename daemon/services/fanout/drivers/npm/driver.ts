import { join } from 'node:path';
import { withoutBuild } from '../../../../core/model/version';
import { digest } from '../archives';
import { Client, stageFiles } from '../client-tool';
import type { Built, Coordinates, Driver, Upload } from '../driver';
import { versionMaybeTakenError, versionTakenError } from '../errors';
import type { DriverHost } from '../host';
import { buildNpm, npmName } from './build';

export const npm: Driver = {
  route: '`npm publish`, by trusted publishing or its own login',
  nameOf: npmName,
  versionOf: withoutBuild,
  build: buildNpm,
  prepare,
  has: async (coordinates, host) => (await publishedIntegrity(npmClient(host), coordinates)) !== undefined,
};

export function npmClient(host: DriverHost): Client {
  return new Client('npm', host, { npm_config_update_notifier: 'false', npm_config_workspaces: 'false' });
}

async function prepare(built: Built, host: DriverHost): Promise<Upload> {
  const client = npmClient(host);
  const [{ file, bytes }] = built.artifacts;
  const integrity = await publishedIntegrity(client, built);
  if (integrity === `sha512-${digest('sha512', bytes, 'base64')}`) return async () => 'already-published';
  if (integrity === '')
    throw versionMaybeTakenError(built, 'use a registry that records the `integrity` of its tarballs');
  if (integrity !== undefined) throw versionTakenError(built);

  const { stdout: config } = await client.must(['config', 'get', 'access', 'tag']);
  // Left to itself, npm keeps a scoped package private, and refuses a pre-release that has no tag.
  const flags = [
    ...(/^access=null/m.test(config) ? ['--access=public'] : []),
    ...(built.lowered.version.isPrerelease && /^tag=latest\s*$/m.test(config) ? ['--tag=next'] : []),
  ];
  const folder = await stageFiles(host, 'upload', new Map([[file, bytes]]));
  return async () => {
    await client.must([
      'publish',
      join(folder, file),
      '--ignore-scripts',
      '--dry-run=false',
      '--loglevel=warn',
      ...flags,
    ]);
    return 'published';
  };
}

/** Empty for a version that is there without one. */
async function publishedIntegrity(client: Client, { name, version }: Coordinates): Promise<string | undefined> {
  const said = await client.run(['view', `${name}@${version}`, 'dist', '--json', '--prefer-online']);
  if (said.ok) return said.stdout.trim() ? (/"integrity": *"([^"]+)"/.exec(said.stdout)?.[1] ?? '') : undefined;
  if (said.output.includes('E404')) return undefined;
  throw client.failure('view', said);
}
