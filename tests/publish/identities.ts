// The claims of each kind of token, and what Fulcio makes of them.

export function gitHubJob(repository = 'acme/strings', more: object = {}) {
  const workflow = `${repository}/.github/workflows/publish.yml@refs/tags/v1.0.0`;
  return {
    repository,
    repository_id: '20',
    repository_owner_id: '10',
    workflow_ref: workflow,
    job_workflow_ref: workflow,
    ref: 'refs/tags/v1.0.0',
    sha: 'c'.repeat(40),
    event_name: 'push',
    runner_environment: 'github-hosted',
    ...more,
  };
}

export const gitLabJob = {
  project_path: 'acme/tools/strings',
  namespace_id: '10',
  project_id: '20',
  ci_config_ref_uri: 'gitlab.com/acme/tools/strings//.gitlab-ci.yml@refs/tags/v1.0.0',
  ref_type: 'tag',
  ref: 'v1.0.0',
};

export const buildkiteJob = {
  jti: undefined,
  organization_slug: 'acme',
  pipeline_slug: 'strings',
  organization_id: 'o-10',
  pipeline_id: 'p-20',
};

export const circleCiJob = {
  'oidc.circleci.com/project-id': 'p-20',
  'oidc.circleci.com/pipeline-definition-id': 'd-30',
  'oidc.circleci.com/vcs-origin': 'github.com/acme/strings',
};

export function certificateFields(claims) {
  const circleCi = (key: string) => claims[`oidc.circleci.com/${key}`];
  const [name, fields = {}] = {
    github: () => [
      `https://github.com/${claims.job_workflow_ref}`,
      {
        12: `https://github.com/${claims.repository}`,
        15: claims.repository_id,
        17: claims.repository_owner_id,
        18: `https://github.com/${claims.workflow_ref}`,
      },
    ],
    gitlab: () => [
      `https://${claims.ci_config_ref_uri}`,
      {
        12: `https://gitlab.com/${claims.project_path}`,
        15: claims.project_id,
        17: claims.namespace_id,
        18: `https://${claims.ci_config_ref_uri}`,
      },
    ],
    buildkite: () => [`https://buildkite.com/${claims.organization_slug}/${claims.pipeline_slug}`],
    circleci: () => [
      `https://circleci.com/api/v2/projects/${circleCi('project-id')}/pipeline-definitions/${circleCi('pipeline-definition-id')}`,
      { 12: circleCi('vcs-origin'), 18: 'https://circleci.com/api/v2/pipeline/1/config' },
    ],
    browser: () => [claims.email, { 8: claims.federated_claims.connector_id }],
  }[claims.iss.split('/').at(-1)]();
  const issuer = fields[8] ?? claims.iss;
  const extensions = Object.entries({ 1: issuer, 8: issuer, ...fields }).map(([number, value]) => ({
    oid: `1.3.6.1.4.1.57264.1.${number}`,
    value: `${value}`,
    legacy: number === '1',
  }));
  return { subjectAltName: name, extensions };
}
