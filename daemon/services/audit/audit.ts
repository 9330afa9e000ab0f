import type { AuditFinding, AuditHit, AuditNotice, AuditResult, auditMethod } from '../../../protocol/audit/audit';
import { productVersion } from '../../../protocol/build';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { isVulnerability, patchedRanges } from '../../core/advisories/advisory';
import { idOf, type LockedPackage, registryOf } from '../../core/lockfile/lock';
import { listOfLiterals } from '../../core/model/english-list';
import type { Release } from '../../core/model/release';
import { newestOf } from '../../core/model/release';
import { timestampOf } from '../../core/sbom/sbom';
import type { Context } from '../../project/context';
import { entryPlaceOf, graphOfLock } from '../../project/graph';
import { currentLock } from '../../project/locking/ensure-lock';
import { releasesOf } from '../../project/locking/locked-releases';
import { openProject, type Project } from '../../project/project';
import { type ReleaseWarning, releaseWarnings } from '../../project/release-warnings';
import { lockOfChosen } from '../../project/selection';
import { presencesIn } from '../dependencies';
import type { Hit } from './advisory-database';
import { callsOf } from './called';
import { type FailPolicy, failPolicyOf } from './fail-policy';
import { openAdvisoryDatabase } from './open-database';
import { sarifOf } from './sarif';

const mostChains = 4;

/** Covers the whole lock: every target, platform, feature and dev-dependency. */
export async function audit(context: Context, params: CheckedParamsOf<typeof auditMethod>): Promise<AuditResult> {
  const policy = failPolicyOf(params.failOn);
  const project = openProject(context, { revalidate: true });
  const { workspace } = project;
  const whole = await currentLock(context, project);
  if (project.stored && whole !== project.stored.lock) warn(context, staleWarning);
  const lock = lockOfChosen(workspace, whole, params);
  const published = lock.packages.filter(registryOf);
  const [database, graph, indexes] = await Promise.all([
    openAdvisoryDatabase(context, workspace, lock, params),
    graphOfLock(project, lock),
    readIndexes(project, published),
  ]);
  checkIndexes(context, indexes, policy);

  const matches = database.hitsIn(lock);
  const heeded = matches.filter(({ advisory }) => database.ignoredAs(advisory) === undefined);
  const vulnerable = heeded.filter(({ advisory }) => isVulnerability(advisory));
  const hasChains = vulnerable.length <= (params.mostHitsWithChains ?? Number.POSITIVE_INFINITY);
  const presenceOf = presencesIn(graph, hasChains ? mostChains : 0);
  const findingOf = (locked: LockedPackage, fails: boolean): AuditFinding => {
    const { name, version, dependents, chains } = presenceOf(locked);
    const location = entryPlaceOf(workspace, graph, locked)?.location;
    return { package: name, version, fails, dependents, chains, location };
  };
  const calls = await callsOf(context, project, whole, matches);
  const hits = vulnerable.map((hit) => {
    const isExcused = params.calledOnly && calls.get(hit)?.called === false;
    const finding = findingOf(hit.locked, policy.failsAt(hit.advisory.severity) && !isExcused);
    return { ...describeHit(hit, finding), ...calls.get(hit) };
  });
  const ignored = matches.flatMap((hit) => {
    const name = database.ignoredAs(hit.advisory);
    if (name === undefined) return [];
    return {
      ...describeHit(hit, findingOf(hit.locked, false)),
      ...calls.get(hit),
      reason: database.ignored.get(name) ?? null,
    };
  });
  const warnings = await releaseWarnings(context, project, whole, published);
  const hints = new Map(warnings.map(({ kind, locked, warning }) => [`${kind} ${idOf(locked)}`, warning.hint]));
  const noticeOf = (
    kind: ReleaseWarning['kind'],
    locked: LockedPackage,
    fails: boolean,
    reason?: string,
  ): AuditNotice => ({
    ...findingOf(locked, fails),
    reason: reason || null,
    hint: hints.get(`${kind} ${idOf(locked)}`),
  });
  const [yanked, deprecated]: [AuditNotice[], AuditNotice[]] = [[], []];
  for (const { locked, releases } of indexes) {
    const { published } = releases.find(({ version }) => version.text === locked.version.text) ?? {};
    if (published?.yanked) yanked.push(noticeOf('yanked', locked, policy.onYanked, published.yankReason));
    if (!published?.deprecation) continue;
    const { message, successor } = published.deprecation;
    deprecated.push({ ...noticeOf('deprecated', locked, policy.onDeprecated, message), successor });
  }
  const eol = indexes.flatMap(({ locked, releases }) => {
    const notice = heeded.find((hit) => hit.locked === locked && hit.advisory.isEndOfLife)?.advisory;
    const reason = notice ? (notice.title ?? null) : authorsNotice(newestOf(releases));
    return reason === undefined ? [] : { ...findingOf(locked, policy.onEndOfLife), reason, advisory_id: notice?.id };
  });

  const feeds = database.readings.map(({ feed, isCached }) => ({
    source: feed.source,
    refreshed: timestampOf(feed.checkedAt),
    cached: isCached,
    advisories: feed.entries.length,
  }));
  const result: AuditResult = {
    tool: 'mochi-audit',
    version: productVersion,
    lockfile: project.lockPath,
    feed_refreshed: feeds.map(({ refreshed }) => refreshed).sort()[0] ?? null,
    feeds,
    audited: published.length,
    unaudited: lock.packages.filter((locked) => locked.source !== 'workspace' && !registryOf(locked)).map(idOf),
    hits,
    ignored,
    yanked,
    deprecated,
    eol,
    exit_code: [...hits, ...yanked, ...deprecated, ...eol].some(({ fails }) => fails) ? 1 : 0,
  };
  if (!params.sarif && !params.sarifIgnored) return result;
  // GitHub's code scanning opens an alert for a result even if it is marked as suppressed.
  return { ...result, sarif: sarifOf(params.sarifIgnored ? result : { ...result, ignored: [] }, workspace) };
}

const staleWarning = {
  message: '`mochi.lock` is stale, so this is the audit of the lock that the manifests call for now',
  hint: 'run `mochi pkg lock` to write that lock',
};

function describeHit({ advisory, locked }: Hit, finding: AuditFinding): AuditHit {
  return {
    advisory_id: advisory.id,
    aliases: advisory.aliases,
    title: advisory.title ?? null,
    description: advisory.description ?? null,
    severity: advisory.severity,
    cvss_score: advisory.cvssScore ?? null,
    patched_versions: [...new Set(patchedRanges(advisory, locked.name))],
    references: advisory.references,
    ...finding,
  };
}

/** An author ends a package's life with a last release that says so. */
function authorsNotice(newest: Release | undefined): string | undefined {
  if (!newest?.endOfLife) return undefined;
  const { since } = newest.endOfLife;
  return `its release ${newest.version.text} says so${since ? `, since ${since}` : ''}`;
}

interface IndexReading {
  readonly locked: LockedPackage;
  readonly releases: readonly Release[];
  readonly failure?: ProblemError;
}

function readIndexes({ catalog }: Project, packages: readonly LockedPackage[]): Promise<IndexReading[]> {
  const read = async (locked: LockedPackage): Promise<IndexReading> => {
    try {
      return { locked, releases: await releasesOf(catalog, locked) };
    } catch (failure) {
      if (failure instanceof ProblemError) return { locked, releases: [], failure };
      throw failure;
    }
  };
  return Promise.all(packages.map(read));
}

/** The advisories need only the lock, so an index that cannot be read is an error only where the verdict rests on it. */
function checkIndexes(context: Context, indexes: readonly IndexReading[], policy: FailPolicy): void {
  const unread = indexes.filter(({ failure }) => failure);
  const failure = unread[0]?.failure;
  if (!failure) return;
  if (policy.onYanked || policy.onDeprecated || policy.onEndOfLife) throw failure;
  const names = listOfLiterals(
    unread.map(({ locked }) => locked.name),
    4,
  );
  warn(context, { message: `could not check ${names} for a yank\n${failure.message}` });
}
