// Identities, signatures and what they prove. This folder knows nothing of where packages are kept.

import * as v from 'valibot';
import type { Environment } from '../../../protocol/environment';
import type { Task } from '../../../protocol/progress';
import type { Provider } from '../../../protocol/publish/publishers';
import { errorCode } from '../platform/file-errors';
import { type CallService, callForJson, type ServiceRequest, serviceProblem } from '../platform/http/service';
import { runProcess } from '../platform/process';

export type CiProvider = Exclude<Provider, 'browser'>;

export interface Job extends Task {
  readonly cwd: string;
  readonly env: Environment;
}

export interface WantedToken {
  readonly audience: string;
  /** GitLab gives no token on demand: the job declares this variable under `id_tokens`. */
  readonly variable: string;
}

export function ciProviderOf(env: Environment): CiProvider | undefined {
  if (env.GITHUB_ACTIONS || env.ACTIONS_ID_TOKEN_REQUEST_URL) return 'github';
  if (env.GITLAB_CI) return 'gitlab';
  if (env.CIRCLECI) return 'circleci';
  return env.BUILDKITE ? 'buildkite' : undefined;
}

/** An OIDC token for the running CI job, or nothing outside the four that are known. */
export async function ciToken(job: Job, call: CallService, wanted: WantedToken): Promise<string | undefined> {
  const { audience, variable } = wanted;
  switch (ciProviderOf(job.env)) {
    case 'github':
      return fromGitHub(job.env, call, audience);
    case 'gitlab': {
      const failure = failureAt('GitLab', `add \`id_tokens: { ${variable}: { aud: "${audience}" } }\` to the job`);
      return checked(job.env[variable], failure, `\`${variable}\` holds none`);
    }
    case 'circleci':
      return fromProgram(job, 'circleci', ['run', 'oidc', 'get', '--claims', JSON.stringify({ aud: audience })]);
    case 'buildkite': {
      const claims = ['--claim', 'organization_id,pipeline_id'];
      return fromProgram(job, 'buildkite-agent', ['oidc', 'request-token', '--audience', audience, ...claims]);
    }
    case undefined:
      return undefined;
  }
}

type Failure = ServiceRequest['failure'];

async function fromGitHub(env: Environment, call: CallService, audience: string): Promise<string> {
  const { ACTIONS_ID_TOKEN_REQUEST_URL: address = '', ACTIONS_ID_TOKEN_REQUEST_TOKEN: secret } = env;
  const failure = failureAt('GitHub Actions', 'give the job `permissions: { id-token: write }`');
  if (!URL.canParse(address) || !secret) throw serviceProblem(failure, 'the job may not ask for one');
  const url = new URL(address);
  url.searchParams.set('audience', audience);
  const request = { url: url.href, headers: { authorization: `Bearer ${secret}` }, failure, isRepeatable: true };
  return checked((await callForJson(call, request, v.object({ value: v.string() }))).value, failure, 'it gave none');
}

async function fromProgram({ cwd, env, signal }: Job, program: string, args: readonly string[]): Promise<string> {
  const failure = failureAt(
    `\`${program}\``,
    `check that \`${program}\` is on \`PATH\`, and that the job may use OIDC`,
  );
  const { status, stdout, stderr } = await runProcess(program, args, { cwd, env, signal }).catch((error: unknown) => {
    signal.throwIfAborted();
    throw serviceProblem(failure, `it cannot be run (${errorCode(error)})`);
  });
  const lastWords = stderr.trim().split('\n').at(-1);
  return checked(status === 0 ? stdout : undefined, failure, lastWords || 'it printed none');
}

function checked(text: string | undefined, failure: Failure, otherwise: string): string {
  const token = text?.trim() ?? '';
  if (!/^[\w-]+\.[\w-]+\.[\w-]+$/.test(token)) throw serviceProblem(failure, otherwise);
  return token;
}

function failureAt(source: string, hint: string): Failure {
  return { code: 'M057_SIG_E001', doing: `get an identity token from ${source}`, hint };
}
