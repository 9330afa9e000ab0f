import * as v from 'valibot';
import { tryParseJson } from '../../../../core/model/json';
import { withoutBuild } from '../../../../core/model/version';
import { Client, stageFiles } from '../client-tool';
import type { Built, Coordinates, Driver, Upload } from '../driver';
import { failed, notConfiguredError, versionMaybeTakenError, versionTakenError } from '../errors';
import type { DriverHost } from '../host';
import { secretIn } from '../http';
import { buildJsr, fingerprintFile, jsrName } from './build';

export const jsr: Driver = {
  route: '`deno publish`, by OIDC on GitHub or `JSR_TOKEN`',
  nameOf: jsrName,
  versionOf: withoutBuild,
  build: buildJsr,
  prepare,
  has: async (coordinates, host) => (await publishedFolder(coordinates, host)) !== undefined,
};

const denoClient = (host: DriverHost): Client => new Client('deno', host, { DENO_NO_UPDATE_CHECK: '1' });

/** A dependency that was published a moment ago is as good as any. */
const resolving = ['--no-lock', '--min-dep-age=0'];

async function prepare(built: Built, host: DriverHost): Promise<Upload> {
  const deno = denoClient(host);
  const published = await publishedFolder(built, host);
  if (published) {
    const theirs = await host.read(`${published}${fingerprintFile}`);
    if (theirs?.toString() !== built.contents.get(fingerprintFile)) throw versionTakenError(built);
    return async () => 'already-published';
  }
  const token = secretIn(host, 'JSR_TOKEN');
  if (!token && !host.env.ACTIONS_ID_TOKEN_REQUEST_URL) {
    throw notConfiguredError(
      'there is no credential for JSR',
      'set `JSR_TOKEN`, or publish from GitHub Actions with `id-token: write`',
    );
  }
  const folder = await stageFiles(host, 'package', built.contents);
  const command = ['publish', '--allow-dirty', '--allow-slow-types', ...resolving];
  await deno.must([...command, '--dry-run'], folder);
  return async () => {
    const { output } = await deno.must([...command, ...(token ? [`--token=${token}`] : [])], folder);
    // Deno takes any version that is there for a success, whatever it holds.
    if (/already (published|uploaded)/i.test(output))
      throw versionMaybeTakenError(built, 'run the command again to compare');
    return 'published';
  };
}

const graphSchema = v.object({
  redirects: v.optional(v.record(v.string(), v.string()), {}),
  modules: v.array(v.object({ error: v.optional(v.string()) })),
});

/** The address under which the registry serves that version's files, as Deno resolves it. */
async function publishedFolder({ name, version }: Coordinates, host: DriverHost): Promise<string | undefined> {
  const deno = denoClient(host);
  const specifier = `jsr:${name}@${version}`;
  const said = await deno.run(['info', '--json', '--no-config', '--reload', ...resolving, specifier], host.scratch);
  const graph = tryParseJson(said.stdout, graphSchema);
  const [entry, folder] = [graph?.redirects[specifier], `/${name}/${version}/`];
  if (entry?.includes(folder)) return entry.slice(0, entry.indexOf(folder) + folder.length);
  const reason = graph?.modules[0]?.error ?? said.output;
  if (/package not found|Could not find version/i.test(reason)) return undefined;
  throw failed('`deno info` failed', reason);
}
