import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { earlierFlags, expectUpgraded, firstRelease } from '../../released/upgraded-registry';
import { sharingServices } from './scene';
import { sql } from './services.mjs';

const newCluster = sharingServices();

test("release 1's database and bucket open whole, and are migrated by the first server to start", async () => {
  await using cluster = await newCluster();
  await sql(cluster.database, firstRelease.read('cluster.sql'));
  for (const path of firstRelease.list('registry/blobs')) {
    const bytes = readFileSync(firstRelease.path(`registry/blobs/${path}`));
    const suffix = path.endsWith('.sigstore') ? `.${createHash('sha256').update(bytes).digest('hex')}` : '';
    await cluster.putObject(`blobs/${path}${suffix}`, bytes);
  }
  const schema = async () => (await sql(cluster.database, 'SELECT max(version) FROM migrations'))[0].max;
  expect(await schema()).toBe(2);
  const { url } = await cluster.start('--blobs', cluster.blobs, ...earlierFlags);
  expect(await schema()).toBe(3);
  await expectUpgraded(cluster.sandbox, url, []);
});
