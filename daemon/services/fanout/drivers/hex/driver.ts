import * as v from 'valibot';
import { withoutBuild } from '../../../../core/model/version';
import { digest } from '../archives';
import type { Built, Coordinates, Driver, Upload } from '../driver';
import { taken, unconfigured } from '../errors';
import type { Outside } from '../host';
import { addressIn, answerIn, refusal, secretIn, send } from '../http';
import { buildHex, hexName } from './build';

export const hex: Driver = {
  route: 'the Hex API, by a stored `HEX_API_KEY`',
  nameOf: hexName,
  versionOf: withoutBuild,
  build: buildHex,
  prepare,
  has: async (coordinates, outside) => (await publishedChecksum(coordinates, outside)) !== undefined,
};

const accept = 'application/json';

async function prepare(built: Built, outside: Outside): Promise<Upload> {
  const [{ bytes: body }] = built.artifacts;
  const authorization = secretIn(outside, 'HEX_API_KEY');
  if (!authorization) {
    throw unconfigured(
      'there is no credential for Hex, which has no trusted publishing',
      'set `HEX_API_KEY` to a key that may write',
    );
  }
  const checksum = await publishedChecksum(built, outside);
  if (checksum === digest('sha256', body)) return async () => 'already-published';
  if (checksum !== undefined) throw taken(built);
  return async () => {
    // Without `replace=false`, Hex overwrites a recent release.
    const url = `${releasesOf(built, outside)}?replace=false`;
    const headers = { authorization, accept, 'content-type': 'application/octet-stream' };
    const reply = await send(outside, { method: 'POST', url, headers, body });
    if (reply.status < 300) return 'published';
    throw refusal('Hex', 'the upload', reply);
  };
}

function releasesOf({ name }: Coordinates, outside: Outside): string {
  return `${addressIn(outside, 'HEX_API_URL', 'https://hex.pm/api')}/packages/${name}/releases`;
}

async function publishedChecksum(coordinates: Coordinates, outside: Outside): Promise<string | undefined> {
  const reply = await send(outside, {
    url: `${releasesOf(coordinates, outside)}/${coordinates.version}`,
    headers: { accept },
  });
  const release = answerIn(reply, v.object({ checksum: v.string() }));
  if (release || reply.status === 404) return release?.checksum.toLowerCase();
  throw refusal('Hex', 'the look-up', reply);
}
