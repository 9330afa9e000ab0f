import { expect, test } from 'vitest';
import { buildkiteJob, circleCiJob, gitLabJob } from '../../publish/identities';
import { publishable } from '../../publish/packages';
import { type Scene, startScene } from '../../publish/scene';
import { clientOf } from '../../publish/uploads';

test('GitLab, Buildkite, CircleCI and a laptop each sign as what they registered', async () => {
  await using scene = await startScene();
  const { sandbox, sigstore, url } = scene;
  const publishers = {
    gitlab: {
      GITLAB_CI: 'true',
      MOCHI_ID_TOKEN: await sigstore.token('gitlab', gitLabJob, url),
      SIGSTORE_ID_TOKEN: await sigstore.token('gitlab', gitLabJob, 'sigstore'),
    },
    buildkite: { BUILDKITE: 'true', ...agent(scene, 'buildkite', buildkiteJob) },
    circleci: { CIRCLECI: 'true', ...agent(scene, 'circleci', circleCiJob) },
    browser: scene.laptop(),
  };
  const client = clientOf(scene);
  const registrants = {
    gitlab: sigstore.token('gitlab', gitLabJob, url),
    buildkite: sigstore.token('buildkite', buildkiteJob, url),
    circleci: sigstore.token('circleci', circleCiJob, url),
    browser: client.person('owner@example.com'),
  };
  const signers = Object.entries(publishers).map(async ([name, env]) => {
    expect(await client.register(name, registrants[name])).toBe('200');
    const project = sandbox.project(publishable(name, '2.0.0')).withEnv(env);
    const { packages, warnings = [] } = JSON.parse(await project.must('publish', '--json'));
    return sandbox.mask([packages[0].signer, ...warnings.map(({ message }) => message)].join(': '));
  });
  expect(await Promise.all(signers)).toMatchInlineSnapshot(`
    [
      "http://127.0.0.1:[PORT]/gitlab acme/tools/strings .gitlab-ci.yml: \`gitlab@2.0.0\` is published from the tag \`v1.0.0\`, which does not name it",
      "http://127.0.0.1:[PORT]/buildkite acme/strings",
      "http://127.0.0.1:[PORT]/circleci p-20 d-30",
      "http://127.0.0.1:[PORT]/mail owner@example.com",
    ]
  `);
});

/** The program that hands a job its tokens. */
function agent({ program, sigstore }: Scene, provider: 'buildkite' | 'circleci', claims: object) {
  const [name, audience] = {
    buildkite: ['buildkite-agent', `/^oidc request-token --audience (\\S+) --claim /.exec(words)[1]`],
    circleci: ['circleci', `JSON.parse(/^run oidc get --claims (.*)/.exec(words)[1]).aud`],
  }[provider];
  const address = `'${sigstore.tokenUrl(provider, claims)}&audience=' + ${audience}`;
  return program(
    name,
    `const words = process.argv.slice(2).join(' ');
    fetch(${address}, { headers: { authorization: 'Bearer job-secret' } })
      .then((reply) => reply.json())
      .then(({ value }) => console.log(value));`,
  );
}
