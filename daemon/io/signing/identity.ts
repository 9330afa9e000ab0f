import type { Provider } from '../../../protocol/publish/publishers';

/** Who signs or publishes. A token and the certificate that Fulcio gives for it say the same here. */
export interface Identity {
  readonly issuer: string;
  /** A repository's or pipeline's path, a CircleCI project's id, or an e-mail address. */
  readonly subject: string;
  /** The workflow that was triggered, and not one that it calls, which anyone else could call too. */
  readonly workflow?: string;
  /** A freed name can be taken by a stranger, while these are never given out again. */
  readonly ownerId?: string;
  readonly repositoryId?: string;
}

/** All that a token says. */
export interface Claimant extends Identity {
  readonly provider: Provider;
  readonly environment?: string;
  readonly ref?: string;
  readonly commit?: string;
  readonly event?: string;
  readonly runner?: string;
  readonly run?: string;
}

/** As an index line and a lock have it. It holds no tag or branch, so it is the same for every release. */
export function signerOf({ issuer, subject, workflow }: Identity): string {
  return [issuer, subject, workflow].filter(Boolean).join(' ');
}

export type Claims = Readonly<Record<string, unknown>>;

/** Checks nothing: the issuer has just handed the token over, or its signature is checked next. */
export function claimsOf(token: string): Claims {
  try {
    return { ...(JSON.parse(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString()) as object) };
  } catch {
    return {};
  }
}

/** Nothing where a claim that names the identity is missing. `sub` is never read, since its owner can reshape it. */
export function claimantOf(provider: Provider, claims: Claims): Claimant | undefined {
  const { subject, issuer = textOf(claims.iss), ...rest } = readers[provider]((key) => textOf(claims[key]), claims);
  const lacksWorkflow = (provider === 'github' || provider === 'gitlab') && !rest.workflow;
  return issuer && subject && !lacksWorkflow ? { provider, issuer, subject, ...rest } : undefined;
}

/** From `owner/repository/path@ref`: the path, or all but the ref where the file is in another repository. */
export function workflowIn(repository: string | undefined, reference: string | undefined): string | undefined {
  const file = reference?.replace(/@(refs\/.*|[\da-f]{40,64})$/s, '');
  return file?.startsWith(`${repository}/`) ? file.slice(`${repository}/`.length).replace(/^\//, '') : file;
}

type Reader = (claim: (key: string) => string | undefined, claims: Claims) => Partial<Omit<Claimant, 'provider'>>;

const readers: Record<Provider, Reader> = {
  github: (claim) => ({
    subject: claim('repository'),
    workflow: workflowIn(claim('repository'), claim('workflow_ref')),
    ownerId: claim('repository_owner_id'),
    repositoryId: claim('repository_id'),
    environment: claim('environment'),
    ref: claim('ref'),
    commit: claim('sha'),
    event: claim('event_name'),
    runner: claim('runner_environment'),
    run: joined([claim('run_id'), claim('run_attempt')]),
  }),
  gitlab: (claim) => ({
    subject: claim('project_path'),
    workflow: workflowIn(claim('project_path'), claim('ci_config_ref_uri')?.replace(/^[^/]*\//, '')),
    ownerId: claim('namespace_id'),
    repositoryId: claim('project_id'),
    environment: claim('environment'),
    ref: joined([claim('ref_type') === 'tag' ? 'refs/tags' : 'refs/heads', claim('ref')]),
    commit: claim('sha'),
    event: claim('pipeline_source'),
    runner: claim('runner_environment'),
    run: claim('job_id'),
  }),
  buildkite: (claim) => ({
    subject: joined([claim('organization_slug'), claim('pipeline_slug')]),
    ownerId: claim('organization_id'),
    repositoryId: claim('pipeline_id'),
    ref: joined(['refs/tags', claim('build_tag')]) ?? joined(['refs/heads', claim('build_branch')]),
    commit: claim('build_commit'),
    runner: claim('runner_environment'),
    run: claim('job_id'),
  }),
  circleci: (claim) => ({
    subject: claim('oidc.circleci.com/project-id'),
    workflow: claim('oidc.circleci.com/pipeline-definition-id'),
    ref: claim('oidc.circleci.com/vcs-ref'),
    run: claim('oidc.circleci.com/job-id'),
  }),
  // Sigstore's sign-in stands in front of Google, Microsoft and GitHub, and Fulcio names the one behind it.
  browser: (claim, { email_verified, federated_claims }) => ({
    issuer: textOf((federated_claims as Claims | undefined)?.connector_id),
    subject: email_verified === true ? claim('email') : undefined,
  }),
};

function textOf(value: unknown): string | undefined {
  return (typeof value === 'string' && value !== '') || typeof value === 'number' ? `${value}` : undefined;
}

function joined(parts: readonly (string | undefined)[]): string | undefined {
  return parts.includes(undefined) ? undefined : parts.join('/');
}
