import { ProblemError } from '../../../../protocol/problem';
import type { Task } from '../../../../protocol/progress';
import type { PackageName } from '../../../core/model/name';
import { formatIndexFile, type IndexLine, parseIndexFile } from '../../../io/registry/index-file';
import { indexPath } from '../../../io/registry/layout';
import { checkProvenance } from '../../../io/signing/binding';
import { signerOf } from '../../../io/signing/identity';
import { anySigner } from '../../../io/signing/verify-bundle';
import type { ReleaseVerifier } from '../../../project/release-verifier';
import type { RegistryWrites } from '../storage/writes';
import type { Actor } from './actor';
import { type Candidate, earlierCopy, inspectUpload } from './inspect-upload';
import type { Owners } from './owners';
import { checkAgainstEarlierReleases } from './release-rules';

/** What a server checks uploads against. */
export interface AdmissionRules {
  readonly writes: RegistryWrites;
  readonly owners: Owners;
  readonly verifier: ReleaseVerifier;
  readonly allowUnsigned: boolean;
}

/** From someone who has been found to be a publisher of the package. */
export interface Submission {
  readonly name: PackageName;
  readonly version: string;
  readonly tarball: string;
  readonly bundle?: Uint8Array;
  readonly actor: Actor;
}

/** Stores a release, unless these very bytes are there already, and gives its line. */
export async function acceptRelease(task: Task, intake: AdmissionRules, submission: Submission): Promise<IndexLine> {
  const { name, version, tarball, bundle, actor } = submission;
  const releasedAt = Math.floor(Date.now() / 1000) * 1000;
  const candidate = await inspectUpload(task, { tarball, origin: `/${name}@${version}` }, releasedAt);
  if (candidate.name !== name || candidate.line.v !== version) {
    const message = `the tarball holds \`${candidate.name}@${candidate.line.v}\`, and was sent as \`${name}@${version}\``;
    throw new ProblemError({ code: 'M057_PUB_E005', message, hint: 'upload it with `mochi pkg publish`' });
  }
  const signer = await provenSigner(intake, candidate, submission);
  if (actor.claimant) checkProvenance(candidate.section, actor.claimant);
  await intake.owners.reserve(name);
  await intake.owners.claimByPublishing(actor, name);

  const line = { ...candidate.line, pr: signer && { signer }, by: actor.name === signer ? undefined : actor.name };
  await intake.writes.changeIndex(name, (lines) => {
    if (earlierCopy(name, lines, line)) return [];
    const { releases } = parseIndexFile(name, Buffer.from(formatIndexFile(lines)), indexPath(name));
    checkAgainstEarlierReleases(name, releases, candidate.section.release, { isSigned: signer !== undefined });
    return [{ line, event: 'publish', at: `${candidate.line.r}`, tarball, bundle }];
  });
  return line;
}

/** The one who signed must be the one who uploads. A static token may bring anyone's signature. */
async function provenSigner(
  intake: AdmissionRules,
  { line }: Candidate,
  submission: Submission,
): Promise<string | undefined> {
  const { name, version, bundle } = submission;
  const { claimant } = submission.actor;
  const id = `${name}@${version}`;
  if (!bundle) {
    if (intake.allowUnsigned) return undefined;
    throw unsignedError(id);
  }
  const artifact = { id, digests: { blake3: line.b3, sha256: line.s2 } };
  const { identity } = await intake.verifier.verify(bundle, artifact, claimant ? signerOf(claimant) : anySigner);
  const ids = ['ownerId', 'repositoryId'] as const;
  if (claimant && ids.some((key) => identity[key] !== undefined && identity[key] !== claimant[key])) {
    const message = `\`${id}\` was signed by another repository that had the name \`${identity.subject}\``;
    throw new ProblemError({ code: 'M057_SIG_E006', message, hint: 'sign and upload in one job' });
  }
  return signerOf(identity);
}

export function unsignedError(id: string): ProblemError {
  const message = `\`${id}\` has no signature, and this registry takes signed releases alone`;
  return new ProblemError({ code: 'M057_SIG_E004', message, hint: 'publish it without `--unsigned`' });
}
