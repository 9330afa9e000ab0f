// Speaking to a registry whose ecosystem has no client that would take our artifact.

import { setTimeout as sleep } from 'node:timers/promises';
import type * as v from 'valibot';
import type { ProblemError } from '../../../../protocol/problem';
import { tryParseJson } from '../../../core/model/json';
import { tokenPattern } from '../../../io/platform/http/credentials';
import { backoffMs, retryAfterMs } from '../../../io/platform/http/retry';
import { isSecureUrl, type ServiceReply, type ServiceRequest } from '../../../io/platform/http/service';
import { failed, notConfiguredError } from './errors';
import { type DriverHost, maskCredentials } from './host';

export type Request = Omit<ServiceRequest, 'failure'>;

/** Addresses come from the environment alone, so that no manifest can send a credential elsewhere. No final slash. */
export function addressIn({ env }: DriverHost, variable: string, otherwise = ''): string {
  const address = env[variable] || otherwise;
  if (isSecureUrl(address)) return address.replace(/\/+$/, '');
  throw notConfiguredError(`\`${variable}\` is not an \`https:\` URL`, 'plain `http:` is only for this machine');
}

export function secretIn({ env }: DriverHost, variable: string): string | undefined {
  const secret = env[variable]?.trim();
  if (!secret || tokenPattern.test(secret)) return secret || undefined;
  throw notConfiguredError(`\`${variable}\` is not a token`, 'it must be printable ASCII without spaces');
}

/** It is sent again only where the server says that it did not take it. Any other status is an answer. */
export async function send(host: DriverHost, request: Request): Promise<ServiceReply> {
  const hint = 'check the network and the address, and run the command again';
  const failure = { code: 'M057_FAN_E007', doing: 'reach the registry', hint } as const;
  const { authorization, 'x-nuget-apikey': key } = request.headers ?? {};
  for (let attempt = 1; ; attempt++) {
    const reply = await host.call({ ...request, failure });
    if (![429, 503].includes(reply.status) || attempt >= host.retry.attempts) {
      return { ...reply, text: maskCredentials(reply.text, host.env, [authorization?.split(' ').at(-1), key]) };
    }
    const message = `retrying \`${new URL(request.url).origin}\`: status ${reply.status}`;
    host.task.report({ kind: 'note', message });
    await pause(host, attempt, reply);
  }
}

const longestWaitMs = 30 * 60_000;

/** Asks again and again, until `isSettled`. */
export async function poll(
  host: DriverHost,
  request: Request,
  isSettled: (reply: ServiceReply) => boolean,
): Promise<ServiceReply> {
  const deadline = Date.now() + longestWaitMs;
  for (let attempt = 1; Date.now() < deadline; attempt++) {
    const reply = await send(host, request);
    if (isSettled(reply)) return reply;
    await pause(host, attempt, reply);
  }
  throw failed('the registry is still working on the upload after 30 minutes', '');
}

function pause({ task, retry }: DriverHost, attempt: number, { headers }: ServiceReply): Promise<void> {
  const milliseconds = retryAfterMs(headers) ?? backoffMs(retry, attempt);
  return sleep(milliseconds, undefined, { signal: task.signal });
}

/** Nothing where the status is an error, whatever the body says. */
export function answerIn<Answer>(
  { status, text }: ServiceReply,
  schema: v.GenericSchema<unknown, Answer>,
): Answer | undefined {
  return status < 300 ? tryParseJson(text, schema) : undefined;
}

/** `what` is the request, as in "the upload". */
export function refusal(registry: string, what: string, { status, text }: ServiceReply): ProblemError {
  return failed(`${registry} answered ${what} with status ${status}`, text);
}

export interface Part {
  readonly name: string;
  readonly content: Uint8Array | string;
  readonly type: string;
  readonly file?: string;
}

export async function multipart(...parts: Part[]): Promise<{ body: Uint8Array; type: string }> {
  const form = new FormData();
  for (const { name, content, type, file = name } of parts) form.append(name, new Blob([content], { type }), file);
  const encoded = new Response(form);
  return { type: encoded.headers.get('content-type') ?? '', body: new Uint8Array(await encoded.arrayBuffer()) };
}
