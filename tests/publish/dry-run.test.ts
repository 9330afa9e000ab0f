import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { beforeAll, describe, expect, test } from 'vitest';
import { indexPath } from '../support/folder-registry';
import type { Project } from '../support/project';
import { gitHubJob } from './identities';
import { publishable } from './packages';
import { type Scene, startScene } from './scene';

/** The code that both the dry run and the real one fail with. */
async function refusal(project: Project, ...words: string[]) {
  const [dry, real] = [await project.json(...words, '--dry-run'), await project.json(...words)];
  expect(dry.error).toEqual(real.error);
  return dry.error?.code;
}

describe('against a server', () => {
  let scene: Scene;
  let strings: Project;
  let job: Project;
  beforeAll(async () => {
    scene = await startScene();
    strings = scene.sandbox.project(publishable('strings'));
    job = strings.withEnv(scene.sigstore.gitHub());
    return () => scene[Symbol.asyncDispose]();
  });

  test('a dry run of `publish` is refused as the real run is, and opens no browser', async () => {
    expect(await refusal(job, 'publish', '--unsigned')).toBe('M057_SIG_E006');
    expect(await strings.withEnv(scene.laptop()).run('publish', '--dry-run')).toMatch(/^exit 0.*takes a sign-in$/s);
  });

  test("a publisher's dry run neither signs nor stores, and knows what the server takes", async () => {
    await job.must('publish', 'register');
    await job.must('publish', '--dry-run');
    expect([scene.sandbox.registry.exists(indexPath('strings')), scene.sigstore.entries.size]).toEqual([false, 0]);
    expect((await job.json('publish', '--unsigned', '--dry-run')).error.code).toBe('M057_SIG_E004');
  });

  test('a dry run of `yank` is refused as the real run is', async () => {
    await scene.sandbox.registry.add('other', '1.0.0');
    expect(await refusal(strings, 'yank', 'other@1.0.0')).toBe('M057_SIG_E001');
    expect(await refusal(job, 'yank', 'other@1.0.0')).toBe('M057_SIG_E007');
  });
});

test("GitHub's token service is asked again after a passing fault, and a `publisher` may hold its ids", async () => {
  await using scene = await startScene();
  const inJob = scene.sigstore.gitHub();
  let asked = 0;
  await using flaky = createServer(async ({ url, headers: { authorization } }, response) => {
    if (++asked === 1) return void response.writeHead(503, { 'retry-after': '0' }).end();
    response.end(await (await fetch(scene.sigstore.url + url, { headers: { authorization } })).text());
  });
  await once(flaky.listen(0, '127.0.0.1'), 'listening');
  const address = inJob.ACTIONS_ID_TOKEN_REQUEST_URL.replace(/:\d+/, `:${(flaky.address() as AddressInfo).port}`);
  const { repository, repository_owner_id: ownerId, repository_id: id } = gitHubJob();
  const from = (repositoryId: string) => {
    const more = `[provenance]\npublisher = "repo:${repository.replace('/', `@${ownerId}/`)}@${repositoryId}"\nworkflow = "publish.yml"`;
    return scene.sandbox
      .project(publishable('strings', '1.0.0', { more }))
      .withEnv({ ...inJob, ACTIONS_ID_TOKEN_REQUEST_URL: address });
  };
  const { records } = await from(id).json('publish', 'register');
  expect([asked, records[0].publishers]).toMatchObject([2, [{ subject: repository, ownerId, repositoryId: id }]]);
  await from(id).must('publish', '--dry-run');
  expect((await from('999').json('publish', '--dry-run')).error.message).toContain('the repository id `999`');
});
