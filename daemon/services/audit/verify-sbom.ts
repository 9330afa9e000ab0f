import {
  type SbomVerification,
  sbomFormats,
  type sbomVerifyMethod,
  type VerifiedSbom,
} from '../../../protocol/audit/sbom';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { idOf, type LockedPackage, lockFileName } from '../../core/lockfile/lock';
import { parseLock } from '../../core/lockfile/parse';
import { decodeSource } from '../../core/manifest/encoding';
import { manifestFileName } from '../../core/manifest/manifest';
import { parseManifest } from '../../core/manifest/parse-manifest';
import { at } from '../../core/model/collections';
import type { AbsolutePath } from '../../core/model/path';
import type { SourceFile } from '../../core/model/source-file';
import { describeChange, diffSboms } from '../../core/sbom/diff';
import { declarationsIn, sbomOfLock } from '../../core/sbom/from-lock';
import type { Reading } from '../../core/sbom/reading';
import { bundledPaths, propertyNames, type Sbom, valuesOf } from '../../core/sbom/sbom';
import type { Context } from '../../project/context';
import { forEachPackage } from '../../project/for-each-package';
import { currentLock } from '../../project/locking/ensure-lock';
import { openProject, type Project } from '../../project/project';
import { projectSbom, scopeOf } from '../../project/sbom/project-sbom';
import type { TarballMetadata } from '../../project/sbom/tarball-metadata';
import { PackageFetcher } from '../install';
import { fetchedSbomInput, openSbomInput, parseSbomInput, type SbomInput } from './sbom-input';

export async function verifySbom(
  context: Context,
  { subject: word }: CheckedParamsOf<typeof sbomVerifyMethod>,
): Promise<SbomVerification> {
  if (word !== undefined) return { verified: [await verify(context, await openSbomInput(context, word))], missing: [] };

  const project = openProject(context);
  const published = (await currentLock(context, project)).packages.filter(({ digests }) => digests);
  const sources = new PackageFetcher(context, project);
  const verified = new Map<LockedPackage, VerifiedSbom>();
  const items = published.map((locked) => ({ locked }));
  await forEachPackage(context, 'Verifying', items, async ({ locked }) => {
    const subject = await fetchedSbomInput(context, sources, locked);
    const hasAny = sbomFormats.some((format) => 'records' in subject && subject.records.has(bundledPaths[format]));
    if (hasAny) verified.set(locked, await verify(context, subject));
  });
  return {
    verified: published.flatMap((locked) => verified.get(locked) ?? []),
    missing: published.filter((locked) => !verified.has(locked)).map(idOf),
  };
}

async function verify(context: Context, subject: SbomInput): Promise<VerifiedSbom> {
  const { label } = subject;
  const readings =
    'reading' in subject ? [subject.reading] : sbomFormats.map((format) => parseSbomInput(subject, format));
  const { sbom } = at(readings, 0);
  const found = { subject: label, formats: readings.map(({ format }) => format), components: sbom.components.length };
  if ('records' in subject) {
    const expected = sbomOfRecords(label, subject.records, sbom);
    const hint = 'do not rely on this SBOM, and tell the author of the package';
    checkAgreement(readings, expected, `\`${label}\``, 'the manifest and the lock beside it', hint);
    return { ...found, against: 'packed-lock' };
  }
  const expected = await sbomOfProject(context, sbom);
  if (!expected) return found;
  checkAgreement(readings, expected, `\`${label}\``, 'the project', 'make it again with `mochi pkg sbom show`');
  return { ...found, against: 'project' };
}

function checkAgreement(
  readings: readonly Reading[],
  expected: Sbom,
  label: string,
  basis: string,
  hint: string,
): void {
  for (const { sbom, format } of readings) {
    const lines = diffSboms(sbom, expected).map(describeChange);
    if (lines.length === 0) continue;
    const headline = `the ${format === 'spdx' ? 'SPDX' : 'CycloneDX'} SBOM in ${label} does not agree with ${basis}`;
    throw new ProblemError({ code: 'M057_SBOM_E003', message: [headline, ...lines].join('\n'), hint });
  }
}

/** A lock does not record the licences of dependencies, so for those the SBOM is taken at its word. */
function sbomOfRecords(label: string, records: TarballMetadata, claimed: Sbom): Sbom {
  const source = (name: string): SourceFile => {
    const bytes = records.get(name);
    if (bytes) return decodeSource(`${label}/${name}` as AbsolutePath, bytes);
    throw unbackedClaims(label, `there is no \`${name}\` beside it`);
  };
  const own = parseManifest(source(manifestFileName)).manifest?.package;
  if (!own) throw unbackedClaims(label, 'the manifest beside it is that of no package');
  const lock = parseLock(source(lockFileName));
  const id = idOf({ name: own.name, version: own.release.version });
  const locked = lock.packages.find((each) => each.source === 'workspace' && idOf(each) === id);
  if (!locked) throw unbackedClaims(label, `the lock beside it is not that of \`${id}\``);
  const packages = lock.packages.map((each) =>
    each === locked ? { ...each, capabilities: own.release.capabilities } : each,
  );
  const declarations = new Map([...declarationsIn(claimed), [id, own.release]]);
  return sbomOfLock({ ...lock, packages }, { member: own.name }, declarations, 0);
}

function unbackedClaims(label: string, fault: string): ProblemError {
  const message = `the SBOM in \`${label}\` cannot be borne out: ${fault}`;
  return new ProblemError({ code: 'M057_SBOM_E003', message, hint: 'tell the author of the package' });
}

/** Nothing outside a project, or where the SBOM is about something else. */
async function sbomOfProject(context: Context, claimed: Sbom): Promise<Sbom | undefined> {
  const project = projectHere(context);
  if (!project) return undefined;
  const { workspace } = project;
  const { name, version, purl } = claimed.root;
  const member = purl?.startsWith('pkg:mochi/') ? workspace.members.find((each) => each.name === name) : undefined;
  const listed = claimed.components.filter((each) => valuesOf(each, propertyNames.source).includes('workspace'));
  const isWhole =
    version === undefined && workspace.members.some((each) => listed.some(({ name }) => name === each.name));
  if (!member && !isWhole) return undefined;
  return projectSbom(context, workspace, member, await currentLock(context, project), scopeOf(claimed));
}

function projectHere(context: Context): Project | undefined {
  try {
    return openProject(context);
  } catch (error) {
    if (error instanceof ProblemError && error.problem.code === 'M057_RESOLVE_E002') return undefined;
    throw error;
  }
}
