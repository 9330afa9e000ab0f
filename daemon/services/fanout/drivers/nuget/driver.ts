import * as v from 'valibot';
import { tryParseJson } from '../../../../core/model/json';
import { filterFiles, fingerprint, unzip } from '../archives';
import type { Built, Coordinates, Driver, Upload } from '../driver';
import { failed, notConfiguredError, versionMaybeTakenError, versionTakenError } from '../errors';
import type { DriverHost } from '../host';
import { addressIn, answerIn, multipart, refusal, secretIn, send } from '../http';
import { buildNuget, nugetName, nugetVersion } from './build';

export const nuget: Driver = {
  route: 'the NuGet API, by trusted publishing or `NUGET_API_KEY`',
  nameOf: nugetName,
  versionOf: nugetVersion,
  build: buildNuget,
  prepare,
  has: async (coordinates, host) => (await download(await resourcesOf(host), coordinates, host)) !== undefined,
};

async function prepare(built: Built, host: DriverHost): Promise<Upload> {
  const resources = await resourcesOf(host);
  const published = await download(resources, built, host);
  if (published) {
    // The gallery adds its own signature to the zip.
    const theirs = filterFiles(unzip(published) ?? new Map(), (path) => path !== '.signature.p7s');
    if (fingerprint(theirs) !== fingerprint(built.contents)) throw versionTakenError(built);
    return async () => 'already-published';
  }
  const url = resources.get('PackagePublish/2.0.0');
  if (!url) throw failed('the NuGet source takes no uploads', 'its service index has no `PackagePublish/2.0.0`');
  const key = secretIn(host, 'NUGET_API_KEY') ?? (await mintedKey(new URL(url).origin, built, host));
  return async () => {
    const [{ file, bytes }] = built.artifacts;
    const { body, type } = await multipart({ name: 'package', file, content: bytes, type: 'application/octet-stream' });
    const headers = { 'x-nuget-apikey': key, 'x-nuget-protocol-version': '4.1.0', 'content-type': type };
    const reply = await send(host, { method: 'PUT', url, headers, body });
    if (reply.status < 300) return 'published';
    if (reply.status === 409)
      throw versionMaybeTakenError(built, 'run the command again once the gallery has validated it');
    throw refusal('NuGet', 'the upload', reply);
  };
}

/** The audience is the address that the token is sent to, so no other gallery can use it. */
async function mintedKey(origin: string, { settings: { user } }: Built, host: DriverHost): Promise<string> {
  const token = user && (await host.identityToken(origin, 'NUGET_ID_TOKEN'));
  if (!token) {
    throw notConfiguredError(
      'there is no credential for NuGet',
      'set `NUGET_API_KEY`; or, for trusted publishing from CI, set `user` under `[targets.publish.nuget]`',
    );
  }
  if (host.dryRun) return '';
  const reply = await send(host, {
    method: 'POST',
    url: `${origin}/api/v2/token`,
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
    body: Buffer.from(JSON.stringify({ username: user, tokenType: 'ApiKey' })),
  });
  const minted = answerIn(reply, v.object({ apiKey: v.string() }));
  if (minted) return minted.apiKey;
  throw refusal('NuGet', 'the identity token', reply);
}

const indexSchema = v.object({
  resources: v.array(v.object({ '@id': v.pipe(v.string(), v.url()), '@type': v.unknown() })),
});

/** Addresses by type. */
type Resources = ReadonlyMap<unknown, string>;

async function resourcesOf(host: DriverHost): Promise<Resources> {
  const source = addressIn(host, 'MOCHI_NUGET_SOURCE', 'https://api.nuget.org/v3/index.json');
  const index = tryParseJson(await host.read(source), indexSchema);
  if (index) return new Map(index.resources.map((resource) => [resource['@type'], resource['@id']]));
  throw notConfiguredError(`\`${source}\` is no NuGet service index`, 'set `MOCHI_NUGET_SOURCE` to a `v3/index.json`');
}

async function download(
  resources: Resources,
  { name, version }: Coordinates,
  host: DriverHost,
): Promise<Buffer | undefined> {
  const base = resources.get('PackageBaseAddress/3.0.0')?.replace(/\/*$/, '/');
  return base ? host.read(base + `${name}/${version}/${name}.${version}.nupkg`.toLowerCase()) : undefined;
}
