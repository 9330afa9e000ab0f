import { tmpdir } from 'node:os';
import { join } from 'node:path';
import multipart from '@fastify/multipart';
import type { FastifyInstance } from 'fastify';
import * as v from 'valibot';
import { usageError } from '../../../../protocol/failure';
import { ProblemError } from '../../../../protocol/problem';
import { type Binding, registrationSchema, yankSchema } from '../../../../protocol/publish/publishers';
import { deprecationSchema, ownerChangeSchema } from '../../../../protocol/publish/upkeep';
import { maxAdvisoryBytes } from '../../../core/advisories/advisory';
import type { PackageName } from '../../../core/model/name';
import { removeTree } from '../../../io/platform/files';
import { isSecureUrl } from '../../../io/platform/http/service';
import { temporaryBeside } from '../../../io/platform/temporary-files';
import { blobPath, indexPath } from '../../../io/registry/layout';
import type { TrustedIssuer } from '../../../io/signing/token-verifier';
import type { Context } from '../../../project/context';
import { ReleaseVerifier } from '../../../project/release-verifier';
import { acceptRelease, unsignedError } from '../admission/accept-release';
import type { Actor } from '../admission/actor';
import { notAnOwner, Owners } from '../admission/owners';
import { Upkeep } from '../admission/upkeep';
import type { Backend } from '../storage/backend';
import { type WriteAccess, WriteAuthenticator } from './authenticate-writes';
import { receiveUpload, tooLarge } from './receive-upload';
import { bodyOf, nameIn, packageIn, refuseWith, type WriteRequest } from './write-requests';

export interface WriteOptions extends WriteAccess {
  /** Known only once the server listens. */
  listeningAt(): string;
}

type Handler = (request: WriteRequest, actor: Actor) => Promise<object>;

const plannedUploadSchema = v.object({ bytes: v.number(), isSigned: v.boolean() });
const advisorySchema = v.object({ text: v.string() });

export async function addWriteRoutes(
  context: Context,
  server: FastifyInstance,
  backend: Backend,
  options: WriteOptions,
): Promise<void> {
  const { storage, writes } = backend;
  const authenticator = new WriteAuthenticator(context, backend, options);
  const owners = new Owners(storage, writes, !options.isPrivate);
  const upkeep = new Upkeep(backend, owners);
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

  const post = (action: string, url: string, handle: Handler): void => {
    const bodyLimit = action.endsWith('advisories') ? 2 * maxAdvisoryBytes : 1 << 16;
    server.post(`/${action}${url}`, { bodyLimit }, async (request: WriteRequest, reply) => {
      try {
        const actor = await authenticator.actorOf(request, ownUrl(), action, url && nameIn(request));
        const answer = await handle(request, actor);
        context.report({ kind: 'note', message: `POST ${request.url.replace(/\?.*/s, '')} by ${actor.name}` });
        return reply.code(action === 'publish' ? 201 : 200).send(answer);
      } catch (error) {
        return refuseWith(reply, error);
      }
    });
  };

  const mayPublish = async (actor: Actor, name: PackageName): Promise<void> => {
    if (!(await owners.mayPublish(actor, name))) throw (actor.token ? notAnOwner : notAPublisher)(actor, name);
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

  const checkMaintainer: Handler = async (request, actor) => {
    await upkeep.checkMaintainer(actor, packageIn(request));
    return { allowed: true };
  };
  post('check/yank', '/:scope/:base/:version', checkMaintainer);
  post('check/deprecate', '/:scope/:base', checkMaintainer);

  post('check/advisories', '', async (request, actor) => {
    await upkeep.addAdvisory(actor, bodyOf(request, advisorySchema).text, { dryRun: true });
    return { allowed: true };
  });

  post('publish', '/:scope/:base/:version', async (request, actor) => {
    const [name, version] = [packageIn(request), request.params.version ?? ''];
    await mayPublish(actor, name);
    const tarball = temporaryBeside(join(tmpdir(), 'mochi-upload'));
    try {
      const bundle = await receiveUpload(request, tarball, options.maxUpload);
      const { b3 } = await acceptRelease(context, intake, { name, version, tarball, bundle, actor });
      return { version_url: `${ownUrl()}/${indexPath(name)}`, blob_url: `${ownUrl()}/${blobPath(b3)}` };
    } finally {
      await removeTree(tarball);
    }
  });

  post('yank', '/:scope/:base/:version', async (request, actor) => ({
    changed: await upkeep.yank(actor, packageIn(request), request.params.version ?? '', bodyOf(request, yankSchema)),
  }));

  post('deprecate', '/:scope/:base', async (request, actor) => ({
    changed: await upkeep.deprecate(actor, packageIn(request), bodyOf(request, deprecationSchema)),
  }));

  post('advisories', '', (request, actor) => upkeep.addAdvisory(actor, bodyOf(request, advisorySchema).text));

  post('owners', '/:scope/:base', async (request, actor) => {
    const change = bodyOf(request, ownerChangeSchema);
    if (change.owner.includes('@') && !change.remove)
      checkBinding({ provider: 'browser', subject: change.owner }, authenticator.issuers);
    return { records: await upkeep.changeOwner(actor, nameIn(request), change) };
  });

  server.get('/_owners/:scope/:base', async (request: WriteRequest, reply) => {
    try {
      return await reply.header('cache-control', 'no-store').send({ records: await owners.recordsOf(nameIn(request)) });
    } catch (error) {
      return refuseWith(reply, error);
    }
  });

  post('publishers', '/:scope/:base', async (request, actor) => {
    const registration = bodyOf(request, registrationSchema);
    if (registration.binding && !registration.remove) checkBinding(registration.binding, authenticator.issuers);
    return { records: await owners.register(actor, nameIn(request), registration) };
  });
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

function notAPublisher({ claimant, name: signer }: Actor, name: PackageName): ProblemError {
  const { environment, ownerId, repositoryId } = claimant ?? {};
  const details = Object.entries({ environment, 'owner id': ownerId, 'repository id': repositoryId });
  return new ProblemError({
    code: 'M057_SIG_E006',
    message: [
      `\`${signer}\` is not a registered publisher of \`${name}\``,
      ...details.flatMap(([key, value]) => (value ? `its ${key} is \`${value}\`` : [])),
    ].join('\n'),
    hint: 'an owner registers it with `mochi pkg publish register`',
  });
}
