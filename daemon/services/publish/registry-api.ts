import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { type Code, loadErrorCodes } from '../../../protocol/codes';
import { isPersonalToken } from '../../../protocol/personal-token';
import { ProblemError } from '../../../protocol/problem';
import { tryParseJson } from '../../core/model/json';
import { loginHeaders, parseBasic, wantsPassword } from '../../io/platform/http/credentials';
import { retryAfterMs } from '../../io/platform/http/retry';
import { type ServiceReply, type ServiceRequest, serviceProblem } from '../../io/platform/http/service';
import type { Endpoint } from '../../io/registry/settings';
import { serviceCaller } from '../../project/call-service';
import type { Context } from '../../project/context';
import { openSources } from '../../project/registry-access';
import { Credentials } from './credentials';

const mostWaits = 3;

interface Post extends Pick<ServiceRequest, 'body' | 'failure'> {
  readonly path: string;
  readonly type: string;
}

/** A registry server's write side, for one change. */
export class RegistryApi {
  private constructor(
    private readonly context: Context,
    readonly url: string,
    readonly credentials: Credentials,
    /** For a proxy in front. */
    private readonly basic: string | undefined,
  ) {}

  static async open(context: Context, endpoint: Endpoint, interactive: boolean): Promise<RegistryApi> {
    const sources = openSources(context);
    const address = (await sources.addressOf('api', endpoint.address)) ?? endpoint.address;
    const { text } = address;
    const { token, basic } = address.kind === 'http' ? await sources.loginAt(address) : {};
    const stored = token ?? [basic && parseBasic(basic).password].find(isPersonalToken);
    // A static token belongs to the registry's own origin, so `config.json` cannot send it elsewhere.
    const isOwn = new URL(text).origin === new URL(endpoint.address.text).origin;
    const caller = isOwn ? context : { ...context, env: { ...context.env, MOCHI_TOKEN: '' } };
    return new RegistryApi(context, text, new Credentials(caller, endpoint, text, interactive, stored), basic);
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
    const type = `${content.headers.get('content-type')}`;
    for (let waits = 0; ; waits++) {
      const reply = await this.#send({ path, type, body, failure }, await this.credentials.forRegistry());
      const wait = reply.status === 429 ? retryAfterMs(reply.headers) : undefined;
      if (wait === undefined || waits === mostWaits) {
        const answer = tryParseJson(reply.text, schema);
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
    const content = { type: 'application/json', body: Buffer.from(JSON.stringify(facts)), failure };
    const needsSignIn = credentials.signsInWithBrowser && !credentials.hasStaticToken;
    if (!needsSignIn) {
      const reply = await this.#send({ ...content, path: `check/${path}` }, await credentials.forRegistry());
      if (reply.status < 300 && tryParseJson(reply.text, v.object({ allowed: v.literal(true) }))) return;
      if (reply.status !== 404 && reply.status !== 405) throw await errorFromReply(reply, failure);
    }
    // A write with no credential changes nothing, and only a server that takes writes answers 401.
    const probe = await this.#send({ ...content, path: 'publishers/-/any' });
    if (probe.status !== 401) throw await errorFromReply(probe, failure);
    const reason = needsSignIn ? 'that takes a sign-in' : 'its server is too old to say';
    context.report({
      kind: 'note',
      message: `not checked: whether \`${this.url}\` lets you ${doing}, since ${reason}`,
    });
  }

  /** A password goes only to a proxy that asks for it, since an earlier server looks for the token in its place. */
  async #send({ path, type, body, failure }: Post, token?: string): Promise<ServiceReply> {
    for (const basic of new Set([undefined, this.basic])) {
      const headers = { ...loginHeaders({ token, basic }), 'content-type': type };
      const reply = await serviceCaller(this.context)({
        url: `${this.url}/${path}`,
        method: 'POST',
        headers,
        body,
        failure,
      });
      if (reply.status !== 401 || !wantsPassword(reply.headers)) return reply;
    }
    const hint = `run \`mochi pkg login ${this.url} --username <NAME>\``;
    throw serviceProblem({ ...failure, code: 'M057_NET_E002', hint }, 'a proxy wants a valid password');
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
  if (Object.hasOwn(await loadErrorCodes(), code)) return new ProblemError({ code: code as Code, message, hint });
  const isReadOnly = status === 404 || status === 405;
  const next =
    status === 413
      ? 'a proxy in front limits uploads: raise that, in nginx with `client_max_body_size`'
      : isReadOnly
        ? 'check that it is the registry, not a mirror, and that it runs a current mochid with `--writable`'
        : failure.hint;
  return serviceProblem({ ...failure, code: codeByStatus[status] ?? failure.code, hint: next }, message);
}
