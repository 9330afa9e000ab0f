import { join } from 'node:path';
import { compareVersions, parseVersion, withoutBuild } from '../../../../core/model/version';
import { digest } from '../archives';
import { Client, stageFiles } from '../client-tool';
import type { Built, Coordinates, Driver, Upload } from '../driver';
import { notConfiguredError, versionMaybeTakenError, versionTakenError } from '../errors';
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
  const tag = /^tag=latest\s*$/m.test(config) ? await tagFor(client, built) : undefined;
  // Left to itself, npm keeps a scoped package private.
  const flags = [...(/^access=null/m.test(config) ? ['--access=public'] : []), ...(tag ? [`--tag=${tag}`] : [])];
  const folder = await stageFiles(host, 'upload', new Map([[file, bytes]]));
  const command = ['publish', join(folder, file), '--ignore-scripts', '--loglevel=warn', ...flags];
  if (host.dryRun) {
    const { output } = await client.must([...command, '--dry-run']);
    // npm's own dry run only warns of this.
    if (output.includes('requires you to be logged in')) throw notLoggedIn();
  }
  return async () => {
    const said = await client.run([...command, '--dry-run=false']);
    if (said.ok) return 'published';
    if (said.output.includes('ENEEDAUTH')) throw notLoggedIn();
    // npm asks for the code only on a terminal, and is given none.
    if (!/\bEOTP\b|one-time pass/.test(said.output)) throw client.failure('publish', said);
    const byHand = ['npm publish', `./.mochi/publish/${file}`, ...flags].join(' ');
    throw notConfiguredError(
      `npm ${host.env.npm_config_otp ? 'refuses that' : 'asks for a'} one-time password`,
      `give a fresh one with \`--otp CODE\`; for a security key, run \`mochi pkg publish --target=npm --no-upload\`, then \`${byHand}\``,
    );
  };
}

function notLoggedIn(): Error {
  return notConfiguredError(
    'there is no credential for npm',
    'run `npm login`, or set up trusted publishing for this job',
  );
}

/** Nothing for `latest`, which npm refuses to move to a pre-release or back to an older line. */
async function tagFor(client: Client, { name, lowered: { version } }: Built): Promise<string | undefined> {
  const said = await client.run(['view', name, 'versions', '--json', '--prefer-online']);
  if (!said.ok && !said.output.includes('E404')) throw client.failure('view', said);
  const published = said.ok
    ? Array.from(said.stdout.matchAll(/"([^"]+)"/g), ([, text = '']) => parseVersion(text))
    : [];
  const isBackport = published.some((other) => other && !other.isPrerelease && compareVersions(other, version) > 0);
  if (!isBackport) return version.isPrerelease ? 'next' : undefined;
  return `${version.isPrerelease ? 'next' : 'release'}-${version.major}.${version.minor}`;
}

/** Empty for a version that is there without one. */
async function publishedIntegrity(client: Client, { name, version }: Coordinates): Promise<string | undefined> {
  const said = await client.run(['view', `${name}@${version}`, 'dist', '--json', '--prefer-online']);
  if (said.ok) return said.stdout.trim() ? (/"integrity": *"([^"]+)"/.exec(said.stdout)?.[1] ?? '') : undefined;
  if (said.output.includes('E404')) return undefined;
  throw client.failure('view', said);
}
