import { join } from 'node:path';
import * as v from 'valibot';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import type { PublishedPackage, PublishResult, publishMethod } from '../../../protocol/publish/publish';
import { compareVersions } from '../../core/model/version';
import { checkWritable } from '../../io/platform/check-writable';
import { makeFolder } from '../../io/platform/files';
import { blobPath, writePath } from '../../io/registry/layout';
import { readRegistrySettings } from '../../io/registry/settings';
import { checkProvenance } from '../../io/signing/binding';
import { signerOf } from '../../io/signing/identity';
import { statementOf } from '../../io/signing/statement';
import { keepOutOfGit } from '../../io/store/deps-folder';
import type { Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { currentLock } from '../../project/locking/ensure-lock';
import { refuseIfHardOffline } from '../../project/offline';
import { openProject, type Project } from '../../project/project';
import { settingSources } from '../../project/registry-access';
import { sourceDateEpoch } from '../../project/source-date-epoch';
import { checkSemver } from '../api';
import { addReleases, checkAgainstEarlierReleases, earlierCopy, localUser, repairFeed } from '../hosting';
import { memberToPack, unlockedWarning } from '../pack';
import { verifyPackage } from '../programs';
import { matchEarlierRelease } from './already-published';
import { currentIndex } from './destination';
import { membersToPublish, preflight, refuseMissingDependencies } from './preflight';
import { type Prepared, prepare } from './prepare';
import { RegistryApi } from './registry-api';
import { rehearseDelivery } from './rehearse';
import { tagsOf } from './tagged-source';
import { writeArtifacts } from './write-artifacts';

type Params = CheckedParamsOf<typeof publishMethod>;
type Delivery = Pick<PublishedPackage, 'outcome' | 'beside' | 'signer' | 'logIndex'>;

/** Every package is checked and packed before the first is sent, since a release cannot be taken back. */
export async function publish(context: Context, params: Params): Promise<PublishResult> {
  const uploads = !context.dryRun && !params.noUpload;
  if (!params.noUpload) refuseIfHardOffline(context, 'publish');
  const project = openProject(context);
  const { workspace } = project;
  const members =
    params.workspace || (workspace.chosen && !workspace.current)
      ? membersToPublish(workspace)
      : [memberToPack(workspace)];
  for (const member of members) await preflight(context, workspace, member);

  const lock = await currentLock(context, project);
  if (lock !== project.stored?.lock && lock.packages.some(({ digests }) => digests)) warn(context, unlockedWarning);
  const settings = readRegistrySettings(settingSources({ ...context, report: () => {} }));
  const out = outputFor(context, workspace, params);
  const occasion = { workspace, lock, settings, to: params.to, out };
  const asksRegistry = !params.noUpload || params.checkServer;
  const releases: { prepared: Prepared; isThere: boolean }[] = [];
  for (const member of members) {
    const prepared = await prepare(context, occasion, member);
    const prepareLegacy = (): Promise<Prepared> =>
      prepare({ ...context, report: () => {} }, occasion, member, { legacy: true });
    const earlier = asksRegistry
      ? await alreadyPublished(context, project, prepared, params, prepareLegacy)
      : undefined;
    if (asksRegistry && !earlier) await refuseMissingDependencies(context, occasion, prepared, members);
    if (!earlier && !params.noVerify) await verifyPackage(context, project, lock, { member, ...prepared });
    if (asksRegistry && !earlier) {
      const { releases } = await currentIndex(context, prepared.endpoint, member.name);
      await checkSemver(context, project.catalog, {
        member,
        tarball: prepared.bytes,
        registry: prepared.endpoint.name,
        releases,
      });
    }
    releases.push({ prepared: earlier ?? prepared, isThere: earlier !== undefined });
  }

  const packages: PublishedPackage[] = [];
  for (const { prepared, isThere } of releases) {
    const { endpoint, name, line } = prepared;
    if (uploads && isThere && endpoint.address.kind === 'folder') {
      await repairFeed(context.signal, endpoint.address.text, name, line.v);
    }
    if (context.dryRun) checkWritable(prepared.path);
    if (context.dryRun && !params.noUpload && !isThere) await rehearseDelivery(context, prepared, params);
    const delivery =
      uploads && !isThere ? await deliver(context, prepared, params) : await keep(context, prepared, isThere);
    packages.push({ ...describe(prepared), ...delivery });
    if (delivery.outcome === 'published' && packages.length < releases.length) {
      context.report({ kind: 'note', message: `published \`${prepared.id}\`` });
    }
  }
  return { packages };
}

function outputFor({ dryRun }: Context, { root }: Workspace, { out, workspace }: Params): string {
  if (workspace && out?.endsWith('.zst'))
    throw usageError('with `--workspace`, `--out` cannot be one file', 'name a folder');
  if (out !== undefined) return workspace ? `${out}/` : out;
  const own = join(root, '.mochi');
  if (!dryRun) {
    makeFolder(own);
    keepOutOfGit(own);
  }
  return join(own, 'publish/');
}

/** Also refuses what the registry would, before a signature enters a public log. */
async function alreadyPublished(
  context: Context,
  project: Project,
  prepared: Prepared,
  { unsigned }: Params,
  prepareLegacy: () => Promise<Prepared>,
): Promise<Prepared | undefined> {
  const { name, endpoint, section, line } = prepared;
  const { releases } = await currentIndex(context, endpoint, name);
  const taken = releases.map(({ version, published }) => ({ v: version.text, b3: published.blake3, ...published }));
  const same = taken.find(({ v }) => v === line.v) ?? earlierCopy(name, taken, line);
  if (same?.yanked) {
    warn(context, {
      message: `\`${prepared.id}\` stays yanked`,
      hint: `\`mochi pkg yank --undo ${name}@${line.v}\` brings it back`,
    });
  }
  if (same?.b3 === line.b3) return prepared;
  if (same) {
    const digests = { blake3: same.blake3, sha256: same.sha256 };
    const match = (each: Prepared): Promise<Prepared> => matchEarlierRelease(context, project, each, digests);
    // A package has not changed just because an earlier version of mochid chose its files otherwise.
    return match(prepared).catch((error: unknown) =>
      prepareLegacy()
        .then(match)
        .catch(() => Promise.reject(error)),
    );
  }
  checkAgainstEarlierReleases(name, releases, section.release, {
    isSigned: !unsigned && endpoint.address.kind === 'http',
  });
  const newest = releases.at(-1)?.version;
  if (newest && compareVersions(newest, section.release.version) > 0) {
    warn(context, { message: `\`${prepared.id}\` is lower than ${newest.text}, which is already published` });
  }
  return undefined;
}

async function keep(context: Context, prepared: Prepared, isThere: boolean): Promise<Delivery> {
  if (context.dryRun) return { outcome: isThere ? 'unchanged' : 'planned', beside: [] };
  // The statement of a release that is there was signed, and must not give way to an unsigned one.
  const statement = isThere ? undefined : statementOf(prepared, prepared.build);
  return { outcome: isThere ? 'unchanged' : 'packed', beside: await writeArtifacts(context, prepared, { statement }) };
}

async function deliver(context: Context, prepared: Prepared, { unsigned, interactive }: Params): Promise<Delivery> {
  const { endpoint, bytes, path } = prepared;
  if (endpoint.address.kind === 'folder') {
    const { beside } = await keep(context, prepared, false);
    const options = {
      releasedAt: sourceDateEpoch(context.env) ?? Date.now(),
      by: localUser(context.env).name,
      dryRun: false,
    };
    await addReleases(context, endpoint.address.text, [{ tarball: bytes, origin: path }], options);
    return { outcome: 'published', beside };
  }
  const api = await RegistryApi.open(context, endpoint, interactive);
  const { statement, bundle, ...signature } = unsigned
    ? { statement: statementOf(prepared, prepared.build), bundle: undefined }
    : await sign(context, api, prepared);
  const beside = await writeArtifacts(context, prepared, { statement, bundle });
  await upload(context, api, prepared, bundle);
  return { outcome: 'published', beside, ...signature };
}

/** The bundle is checked as a consumer would, so that a mismatch of services and trust root shows here. */
async function sign(
  context: Context,
  { credentials }: RegistryApi,
  prepared: Prepared,
): Promise<{ statement: string; bundle: Buffer; signer: string; logIndex?: string }> {
  const { ReleaseVerifier } = await import('../../project/release-verifier');
  const { signStatement } = await import('../../io/signing/sign');
  const verifier = new ReleaseVerifier(context);
  const { token, claimant } = await credentials.forSigning();
  checkProvenance(prepared.section, claimant);
  const tag = /^refs\/tags\/(.*)/.exec(claimant.ref ?? '')?.[1];
  if (tag && !tagsOf({ name: prepared.name, version: prepared.section.release.version }).includes(tag)) {
    const hint = `\`rebuild\` looks for a tag such as \`v${prepared.line.v}\``;
    warn(context, { message: `\`${prepared.id}\` is published from the tag \`${tag}\`, which does not name it`, hint });
  }
  context.report({ kind: 'work', title: `Signing ${prepared.id}` });
  const [statement, signer] = [statementOf(prepared, { ...prepared.build, by: claimant }), signerOf(claimant)];
  const bundle = await signStatement(context.env, verifier.root, statement, token);
  const [entry] = (await verifier.verify(bundle, prepared, signer)).bundle.verificationMaterial.tlogEntries;
  return { statement, bundle, signer, logIndex: entry?.logIndex };
}

async function upload(context: Context, api: RegistryApi, prepared: Prepared, bundle?: Buffer): Promise<void> {
  const { id, name, line, bytes } = prepared;
  const form = new FormData();
  if (bundle) form.set('bundle', new Blob([bundle]), 'bundle.json');
  form.set('tarball', new Blob([bytes]), 'package.tar.zst');
  context.report({ kind: 'work', title: `Uploading ${id}` });
  const path = writePath('publish', name, line.v);
  const stored = await api.post(path, new Response(form), `publish \`${id}\``, v.object({ blob_url: v.string() }));
  if (stored.blob_url.endsWith(blobPath(line.b3))) return;
  const message = `\`${api.url}\` says that it stored other bytes for \`${id}\` than were sent`;
  throw new ProblemError({ code: 'M057_PUB_E008', message, hint: 'tell whoever runs the registry' });
}

function describe(prepared: Prepared): Omit<PublishedPackage, keyof Delivery> {
  const { name, line, section, path, bytes, digests, files, endpoint } = prepared;
  const { kind, text: registry } = endpoint.address;
  const url = kind === 'http' ? `${registry}/${writePath('publish', name, line.v)}` : undefined;
  const { license } = section.release;
  return {
    name,
    version: line.v,
    license,
    registry,
    endpoint: url,
    path,
    bytes: bytes.length,
    ...digests,
    files,
    line,
  };
}
