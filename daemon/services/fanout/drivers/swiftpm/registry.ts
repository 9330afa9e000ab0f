import * as v from 'valibot';
import { digest } from '../archives';
import type { Built, Coordinates, Upload } from '../driver';
import { unsupportedError, versionMaybeTakenError, versionTakenError } from '../errors';
import type { DriverHost } from '../host';
import { addressIn, answerIn, multipart, poll, refusal, secretIn, send } from '../http';
import { personOf, renameHint } from '../metadata';

const registry = 'the Swift registry';

export async function prepareRelease(built: Built, host: DriverHost): Promise<Upload> {
  if (!built.name.includes('.')) {
    throw unsupportedError(
      `${registry} needs \`scope.name\`, and \`${built.name}\` has no scope`,
      renameHint(built.lowered, 'swiftpm'),
    );
  }
  const [{ file, bytes }] = built.artifacts;
  const checksum = await publishedChecksum(built, host);
  if (checksum === digest('sha256', bytes)) return async () => 'already-published';
  if (checksum !== undefined) throw versionTakenError(built);
  return async () => {
    const { url, headers } = releaseOf(built, host);
    const { body, type } = await multipart(
      { name: 'source-archive', file, content: bytes, type: 'application/zip' },
      { name: 'metadata', content: metadataOf(built), type: 'application/json' },
    );
    let reply = await send(host, { method: 'PUT', url, headers: { ...headers, 'content-type': type }, body });
    if (reply.status === 202) {
      const status = new URL(reply.headers.location ?? url, url);
      const authorization = status.origin === new URL(url).origin ? headers.authorization : undefined;
      reply = await poll(
        host,
        { url: status.href, headers: { ...headers, authorization } },
        (next) => next.status !== 202,
      );
      if (reply.status === 301) return 'published';
    }
    if (reply.status < 300) return 'published';
    if (reply.status === 409)
      throw versionMaybeTakenError(built, 'run the command again once the registry has processed it');
    throw refusal(registry, 'the upload', reply);
  };
}

const releaseSchema = v.object({ resources: v.array(v.object({ name: v.string(), checksum: v.string() })) });

export async function publishedChecksum(coordinates: Coordinates, host: DriverHost): Promise<string | undefined> {
  const reply = await send(host, releaseOf(coordinates, host));
  const archive = answerIn(reply, releaseSchema)?.resources.find(({ name }) => name === 'source-archive');
  if (archive || reply.status === 404) return archive?.checksum;
  throw refusal(registry, 'the look-up', reply);
}

function releaseOf(
  { name, version }: Coordinates,
  host: DriverHost,
): { url: string; headers: Record<string, string | undefined> } {
  const url = `${addressIn(host, 'MOCHI_SWIFT_REGISTRY')}/${name.replace('.', '/')}/${version}`;
  const token = secretIn(host, 'MOCHI_SWIFT_TOKEN');
  const authorization = token ? `Bearer ${token}` : host.storedAuthorization(url);
  return { url, headers: { accept: 'application/vnd.swift.registry.v1+json', authorization } };
}

function metadataOf({ lowered: { description, repository, authors }, settings }: Built): string {
  const [author] = authors.map(personOf);
  return JSON.stringify({ description, author, repositoryURLs: [settings.git, repository].filter(Boolean) });
}
