import { tmpdir } from 'node:os';
import { join } from 'node:path';
import multipart from '@fastify/multipart';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import * as v from 'valibot';
import { areaOf, type Code } from '../../../../protocol/codes';
import { usageError } from '../../../../protocol/failure';
import type { WriteParams } from '../../../../protocol/hosting/serve';
import { ProblemError } from '../../../../protocol/problem';
import { type Binding, registrationSchema, yankSchema } from '../../../../protocol/publish/publishers';
import { isPackageName, isWindowsDeviceName, nameRule, type PackageName } from '../../../core/model/name';
import { removeTree } from '../../../io/platform/files';
import { isSecureUrl } from '../../../io/platform/http/service';
import { temporaryBeside } from '../../../io/platform/temporary-files';
import { blobPath, indexPath } from '../../../io/registry/layout';
import { signerOf } from '../../../io/signing/identity';
import type { TrustedIssuer } from '../../../io/signing/token-verifier';
import type { Context } from '../../../project/context';
import { ReleaseVerifier } from '../../../project/release-verifier';
import { acceptRelease, unsignedError } from '../admission/accept-release';
import { type Actor, notAnOwner, Owners } from '../admission/owners';
import { yankChange } from '../admission/release-rules';
import type { RegistryStorage } from '../storage/storage';
import type { RegistryWrites } from '../storage/writes';
import { TooManyRequests, WriteAuthenticator } from './authenticate-writes';
import { receiveUpload, tooLarge } from './receive-upload';

export interface WriteOptions extends WriteParams {
  /** Reading or writing needs a token that its operator gave out. */
  readonly isPrivate: boolean;
  /** Known only once the server listens. */
  listeningAt(): string;
}

type Request = FastifyRequest<{ Params: { scope: string; base: string; version?: string } }>;

const plannedUploadSchema = v.object({ bytes: v.number(), isSigned: v.boolean() });

export async function addWriteRoutes(
  context: Context,
  server: FastifyInstance,
  storage: RegistryStorage,
  writes: RegistryWrites,
  options: WriteOptions,
): Promise<void> {
  const authenticator = new WriteAuthenticator(context, writes, options);
  const owners = new Owners(storage, writes, !options.isPrivate);
  const intake = {
    writes,
    owners,
    verifier: new ReleaseVerifier(context),
    allowUnsigned: options.allowUnsigned,
  };
  const { publicUrl } = options;
  if (publicUrl !== undefined && !isSecureUrl(publicUrl)) {
    throw usageError(`\`--public-url\` cannot be \`${publicUrl}\``, 'give the `https:` address that publishers use');
  }
  const ownUrl = (): string => new URL(publicUrl ?? options.listeningAt()).href.replace(/\/+$/, '');
  await server.register(multipart);

  const post = (action: string, url: string, handle: (request: Request, actor: Actor) => Promise<object>): void => {
    server.post(`/${action}${url}`, { bodyLimit: 1 << 16 }, async (request: Request, reply) => {
      try {
        const actor = await authenticator.actorOf(request, ownUrl(), action, nameIn(request));
        const answer = await handle(request, actor);
        const who = actor.claimant ? signerOf(actor.claimant) : 'the static token';
        context.report({ kind: 'note', message: `POST ${request.url.replace(/\?.*/s, '')} by ${who}` });
        return reply.code(action === 'publish' ? 201 : 200).send(answer);
      } catch (error) {
        return refuseWith(reply, error);
      }
    });
  };

  const mayPublish = async (actor: Actor, name: PackageName): Promise<void> => {
    if (!(await owners.holds(actor, 'publishers', name))) throw notAPublisher(actor, name);
  };
  const mayYank = async (actor: Actor, name: PackageName): Promise<void> => {
    const may =
      actor.isAdmin || (await owners.holds(actor, 'owners', name)) || (await owners.holds(actor, 'publishers', name));
    if (!may) throw notAnOwner(actor, name);
  };

  // A dry run has routes of its own, since an older server would ignore a flag and make the change.
  post('check/publish', '/:scope/:base/:version', async (request, actor) => {
    const [name, { bytes, isSigned }] = [packageIn(request), bodyOf(request, plannedUploadSchema)];
    await mayPublish(actor, name);
    if (bytes > options.maxUpload << 20) throw tooLarge('tarball', options.maxUpload << 20);
    if (!isSigned && !options.allowUnsigned) throw unsignedError(`${name}@${request.params.version}`);
    await owners.checkFree(name);
    return { allowed: true };
  });

  post('check/yank', '/:scope/:base/:version', async (request, actor) => {
    await mayYank(actor, packageIn(request));
    return { allowed: true };
  });

  post('publish', '/:scope/:base/:version', async (request, actor) => {
    const [name, version] = [packageIn(request), request.params.version ?? ''];
    await mayPublish(actor, name);
    const tarball = temporaryBeside(join(tmpdir(), 'mochi-upload'));
    try {
      const bundle = await receiveUpload(request, tarball, options.maxUpload);
      const { b3 } = await acceptRelease(context, intake, { name, version, tarball, bundle, claimant: actor.claimant });
      return { version_url: `${ownUrl()}/${indexPath(name)}`, blob_url: `${ownUrl()}/${blobPath(b3)}` };
    } finally {
      await removeTree(tarball);
    }
  });

  post('yank', '/:scope/:base/:version', async (request, actor) => {
    const [name, yank] = [packageIn(request), bodyOf(request, yankSchema)];
    await mayYank(actor, name);
    let changed = false;
    await writes.changeIndex(name, (lines) => {
      const change = yankChange(name, lines, request.params.version ?? '', yank);
      changed = change !== undefined;
      return change;
    });
    return { changed };
  });

  post('publishers', '/:scope/:base', async (request, actor) => {
    const registration = bodyOf(request, registrationSchema);
    if (registration.binding && !registration.remove) checkBinding(registration.binding, authenticator.issuers);
    return { records: await owners.register(actor, nameIn(request), registration) };
  });
}

/** A package, or with the base `-` a scope. */
function nameIn({ params: { scope, base } }: Request): string {
  const name = scope === '-' ? base : base === '-' ? `@${scope}` : `@${scope}/${base}`;
  const isValid = (part: string): boolean => !part.startsWith('@') && isPackageName(part) && !isWindowsDeviceName(part);
  const parts = [scope, base].filter((part) => part !== '-');
  if (parts.length > 0 && parts.every(isValid)) return name;
  throw usageError('the address names nothing that can be published', `${nameRule}, and is no device of Windows`);
}

function packageIn(request: Request): PackageName {
  const name = nameIn(request);
  if (isPackageName(name)) return name;
  throw usageError(`\`${name}\` is a scope`, 'name a package');
}

function bodyOf<Schema extends v.GenericSchema>({ body }: Request, schema: Schema): v.InferOutput<Schema> {
  const checked = v.safeParse(schema, body, { abortEarly: true });
  if (checked.success) return checked.output;
  const [issue] = checked.issues;
  throw usageError(`the request's \`${v.getDotPath(issue) ?? 'body'}\` is malformed`, issue.message.slice(0, 200));
}

function checkBinding({ provider, issuer, workflow }: Binding, issuers: readonly TrustedIssuer[]): void {
  const urls = issuers.filter((each) => each.provider === provider).map(({ url }) => url);
  if (urls.length === 0) {
    throw usageError(`this registry trusts no issuer of the kind \`${provider}\``, 'choose another `--provider`');
  }
  // A person's issuer is the one behind the sign-in, and so is none of these.
  if (urls.length > 1 && !issuer && provider !== 'browser') {
    throw usageError(
      `this registry trusts several issuers of the kind \`${provider}\``,
      `give \`--issuer\`: ${urls.join(' or ')}`,
    );
  }
  if (!workflow && (provider === 'github' || provider === 'gitlab')) {
    throw usageError(`a \`${provider}\` publisher needs a workflow`, 'name its file with `--workflow`');
  }
}

function notAPublisher({ claimant }: Actor, name: PackageName): ProblemError {
  const { environment, ownerId, repositoryId } = claimant ?? {};
  const details = Object.entries({ environment, 'owner id': ownerId, 'repository id': repositoryId });
  return new ProblemError({
    code: 'M057_SIG_E006',
    message: [
      `\`${claimant && signerOf(claimant)}\` is not a registered publisher of \`${name}\``,
      ...details.flatMap(([key, value]) => (value ? `its ${key} is \`${value}\`` : [])),
    ].join('\n'),
    hint: 'an owner registers it with `mochi pkg publish register`',
  });
}

const httpStatuses: Partial<Record<Code, number>> = {
  M057_USAGE_E001: 400,
  M057_PUB_E006: 401,
  M057_SIG_E006: 403,
  M057_SIG_E007: 403,
  M057_PUB_E009: 403,
  M057_INDEX_E008: 404,
  M057_PUB_E004: 409,
  M057_PUB_E010: 413,
  M057_BLOB_E004: 413,
  M057_BLOB_E005: 413,
  M057_SIG_E001: 502,
};
/** Any other code of these areas is a fault in the upload. */
const uploadAreas = ['PUB', 'SIG', 'CAP', 'BLOB', 'MANIFEST'];

/** Tells the sender of their own faults. Those of the storage go on to the server's error handler. */
function refuseWith(reply: FastifyReply, error: unknown): FastifyReply {
  if (!(error instanceof ProblemError)) throw error;
  const { code, message, hint } = error.problem;
  const status = httpStatuses[code] ?? (uploadAreas.includes(areaOf(code)) ? 422 : undefined);
  if (status === undefined) throw error;
  if (error instanceof TooManyRequests) reply.code(429).header('retry-after', error.retryAfterSeconds);
  else reply.code(status);
  return reply.send({ error: { code, message, hint } });
}
