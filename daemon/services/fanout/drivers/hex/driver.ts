import * as v from 'valibot';
import { withoutBuild } from '../../../../core/model/version';
import { digest } from '../archives';
import type { Built, Coordinates, Driver, Upload } from '../driver';
import { notConfiguredError, versionTakenError } from '../errors';
import type { DriverHost } from '../host';
import { addressIn, answerIn, refusal, secretIn, send } from '../http';
import { buildHex, hexName } from './build';

export const hex: Driver = {
  route: 'the Hex API, by a stored `HEX_API_KEY`',
  nameOf: hexName,
  versionOf: withoutBuild,
  build: buildHex,
  prepare,
  has: async (coordinates, host) => (await publishedChecksum(coordinates, host)) !== undefined,
};

const accept = 'application/json';

async function prepare(built: Built, host: DriverHost): Promise<Upload> {
  const [{ bytes: body }] = built.artifacts;
  const authorization = secretIn(host, 'HEX_API_KEY');
  if (!authorization) {
    throw notConfiguredError(
      'there is no credential for Hex, which has no trusted publishing',
      'set `HEX_API_KEY` to a key that may write',
    );
  }
  const checksum = await publishedChecksum(built, host);
  if (checksum === digest('sha256', body)) return async () => 'already-published';
  if (checksum !== undefined) throw versionTakenError(built);
  return async () => {
    // Without `replace=false`, Hex overwrites a recent release.
    const url = `${releasesOf(built, host)}?replace=false`;
    const headers = { authorization, accept, 'content-type': 'application/octet-stream' };
    const reply = await send(host, { method: 'POST', url, headers, body });
    if (reply.status < 300) return 'published';
    throw refusal('Hex', 'the upload', reply);
  };
}

function releasesOf({ name }: Coordinates, host: DriverHost): string {
  return `${addressIn(host, 'HEX_API_URL', 'https://hex.pm/api')}/packages/${name}/releases`;
}

async function publishedChecksum(coordinates: Coordinates, host: DriverHost): Promise<string | undefined> {
  const reply = await send(host, {
    url: `${releasesOf(coordinates, host)}/${coordinates.version}`,
    headers: { accept },
  });
  const release = answerIn(reply, v.object({ checksum: v.string() }));
  if (release || reply.status === 404) return release?.checksum.toLowerCase();
  throw refusal('Hex', 'the look-up', reply);
}
