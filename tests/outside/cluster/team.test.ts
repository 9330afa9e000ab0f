import { expect, test } from 'vitest';
import { expectHistoryOnPage, privateFlags, tellTeamStory } from '../../hosting/team-story';
import { freeHost, startNginx, withTls } from '../nginx/start-nginx';
import { sharingServices } from './scene';

const newCluster = sharingServices();

test("a team's story on two servers behind nginx, and its tokens in a backup", async () => {
  await using cluster = await newCluster();
  const { sandbox, blobs } = cluster;
  const host = await freeHost();
  const flags = ['--blobs', blobs, ...privateFlags, '--public-url', `https://${host}`];
  const servers = [await cluster.start(...flags), await cluster.start(...flags)];
  await using _nginx = await startNginx(
    sandbox,
    `upstream registry { ${servers.map(({ url }) => `server ${new URL(url).host};`).join(' ')} }
     server { listen ${host} ssl http2; ${withTls} location / { proxy_pass http://registry; } }`,
  );
  const { readersToken, bobsToken } = await tellTeamStory(sandbox, `https://${host}`, []);

  await sandbox.folder().must('registry', 'export', 'backup', '--blobs', blobs);
  for (const { url, get } of [...servers, await cluster.start('--local', 'backup', ...privateFlags)]) {
    await expectHistoryOnPage(url, { authorization: `Bearer ${readersToken}` });
    expect((await get('feed.jsonl', { authorization: `Bearer ${bobsToken}` })).status).toBe(401);
  }

  // The backup still has her token as a good one.
  await sandbox.folder().must('registry', 'token', 'revoke', 'carol');
  await sandbox.folder().must('registry', 'import', 'backup', '--blobs', blobs);
  for (const { get } of servers)
    expect((await get('feed.jsonl', { authorization: `Bearer ${readersToken}` })).status).toBe(401);
});
