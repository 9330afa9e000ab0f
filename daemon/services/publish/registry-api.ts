import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { type Code, loadCodes } from '../../../protocol/codes';
import { ProblemError } from '../../../protocol/problem';
import { jsonIn } from '../../core/model/json';
import { retryAfterMs } from '../../io/platform/http/retry';
import { type ServiceReply, type ServiceRequest, serviceProblem } from '../../io/platform/http/service';
import type { Endpoint } from '../../io/registry/settings';
import { serviceCaller } from '../../project/call-service';
import type { Context } from '../../project/context';
import { openSources } from '../../project/registry-access';
import { Credentials } from './credentials';

const mostWaits = 3;

/** A registry server's write side, for one change. */
export class RegistryApi {
  private constructor(
    private readonly context: Context,
    readonly url: string,
    readonly credentials: Credentials,
  ) {}

  static async open(context: Context, endpoint: Endpoint, interactive: boolean): Promise<RegistryApi> {
    const { text } = (await openSources(context).addressOf('api', endpoint.address)) ?? endpoint.address;
    // A static token belongs to the registry's own origin, so `config.json` cannot send it elsewhere.
    const isOwn = new URL(text).origin === new URL(endpoint.address.text).origin;
    const caller = isOwn ? context : { ...context, env: { ...context.env, MOCHI_TOKEN: '' } };
    return new RegistryApi(context, text, new Credentials(caller, endpoint, text, interactive));
  }

  /** `doing` follows "cannot". Only a request that was turned away for its rate is sent again. */
  async post<Schema extends v.GenericSchema>(
    path: string,
    content: Response,
    doing: string,
    schema: Schema,
  ): Promise<v.InferOutput<Schema>> {
    const { context } = this;
    const failure = { code: 'M057_PUB_E008', doing, hint: 'run the command again; that is always safe' } as const;
    const body = new Uint8Array(await content.arrayBuffer());
    for (let waits = 0; ; waits++) {
      const authorization = `Bearer ${await this.credentials.forRegistry()}`;
      const headers = { authorization, 'content-type': `${content.headers.get('content-type')}` };
      const reply = await serviceCaller(context)({
        url: `${this.url}/${path}`,
        method: 'POST',
        headers,
        body,
        failure,
      });
      const wait = reply.status === 429 ? retryAfterMs(reply.headers) : undefined;
      if (wait === undefined || waits === mostWaits) {
        const answer = jsonIn(reply.text, schema);
        if (reply.status < 300 && answer !== undefined) return answer;
        throw await errorFromReply(reply, failure);
      }
      context.report({ kind: 'note', message: `waiting ${Math.ceil(wait / 1000)} s, as \`${this.url}\` asks` });
      await sleep(wait, undefined, { signal: context.signal });
    }
  }

  /** For a dry run: fails if the server would turn away a `post` to that path. `facts` stand in for its content. */
  async check(path: string, facts: object, doing: string): Promise<void> {
    const { context, credentials } = this;
    const failure = { code: 'M057_PUB_E008', doing, hint: 'run the command again; that is always safe' } as const;
    const send = (to: string, authorization?: string): Promise<ServiceReply> => {
      const headers = { 'content-type': 'application/json', ...(authorization && { authorization }) };
      const body = Buffer.from(JSON.stringify(facts));
      return serviceCaller(context)({ url: `${this.url}/${to}`, method: 'POST', headers, body, failure });
    };
    const needsSignIn = credentials.signsInWithBrowser && !credentials.hasStaticToken;
    if (!needsSignIn) {
      const reply = await send(`check/${path}`, `Bearer ${await credentials.forRegistry()}`);
      if (reply.status < 300 && jsonIn(reply.text, v.object({ allowed: v.literal(true) }))) return;
      if (reply.status !== 404 && reply.status !== 405) throw await errorFromReply(reply, failure);
    }
    // A write with no credential changes nothing, and only a server that takes writes answers 401.
    const probe = await send('publishers/-/any');
    if (probe.status !== 401) throw await errorFromReply(probe, failure);
    const reason = needsSignIn ? 'that takes a sign-in' : 'its server is too old to say';
    context.report({
      kind: 'note',
      message: `not checked: whether \`${this.url}\` lets you ${doing}, since ${reason}`,
    });
  }
}

const short = v.pipe(v.string(), v.maxLength(4000));
const refusalSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ error: v.object({ code: v.optional(v.string(), ''), message: short, hint: v.optional(short) }) }),
);
const codeByStatus: Readonly<Record<number, Code>> = {
  401: 'M057_PUB_E006',
  403: 'M057_PUB_E006',
  409: 'M057_PUB_E004',
  413: 'M057_PUB_E010',
  422: 'M057_PUB_E005',
  429: 'M057_PUB_E010',
};

async function errorFromReply(
  { status, text }: ServiceReply,
  failure: ServiceRequest['failure'],
): Promise<ProblemError> {
  const refusal = v.safeParse(refusalSchema, text);
  const {
    code = '',
    message = `it answered with status ${status}`,
    hint,
  } = refusal.success ? refusal.output.error : {};
  if (Object.hasOwn(await loadCodes(), code)) return new ProblemError({ code: code as Code, message, hint });
  const isReadOnly = status === 404 || status === 405;
  const next = isReadOnly
    ? 'check that it is the registry, not a mirror, and that it runs with `--writable`'
    : failure.hint;
  return serviceProblem({ ...failure, code: codeByStatus[status] ?? failure.code, hint: next }, message);
}
