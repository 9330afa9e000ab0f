import type * as v from 'valibot';
import type { Code } from '../../../../protocol/codes';
import { ProblemError } from '../../../../protocol/problem';
import { tryParseJson } from '../../../core/model/json';
import type { Attempt } from './exchange';
import type { ReplyHeaders } from './freshness';
import { isLoopback } from './loopback';

/** One request to a service with a short answer. Any status is an answer; getting none is the `failure`. */
export type CallService = (request: ServiceRequest) => Promise<ServiceReply>;

export interface ServiceRequest extends Pick<Attempt, 'method' | 'body'> {
  readonly url: string;
  readonly headers?: Attempt['headers'];
  /** It changes nothing, so it is sent again after a passing fault, as a request for an index file is. */
  readonly isRepeatable?: boolean;
  /** `doing` follows "cannot", as in "get a token from GitHub Actions". */
  readonly failure: { readonly code: Code; readonly doing: string; readonly hint: string };
}

export interface ServiceReply {
  readonly status: number;
  readonly headers: ReplyHeaders;
  readonly text: string;
}

/** For a service whose only good answer is a 200 with this JSON. */
export async function callForJson<Schema extends v.GenericSchema>(
  call: CallService,
  request: ServiceRequest,
  schema: Schema,
): Promise<v.InferOutput<Schema>> {
  const { status, text } = await call(request);
  const reply = tryParseJson(text, schema);
  if (status === 200 && reply !== undefined) return reply;
  throw serviceProblem(
    request.failure,
    status === 200 ? 'its answer is malformed' : `it answered with status ${status}`,
  );
}

export function serviceProblem({ code, doing, hint }: ServiceRequest['failure'], reason: string): ProblemError {
  return new ProblemError({ code, message: `cannot ${doing}: ${reason}`, hint });
}

/** Tokens travel to these addresses, so plain HTTP is only for this machine. */
export function isSecureUrl(text: string): boolean {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url?.protocol === 'https:' || (url?.protocol === 'http:' && isLoopback(url.hostname));
}
