import { nothingIfProblem } from '../../../protocol/failure';
import { dependentsOf, shortestChains } from '../../core/lockfile/graph';
import { idOf } from '../../core/lockfile/lock';
import type { PackageName } from '../../core/model/name';
import { type Conflict, explain } from '../../core/resolver/explanation/conflict';
import { everyRelaxation, withManifestEdits } from '../../core/resolver/explanation/edits';
import { narrowedTo } from '../../core/resolver/narrow';
import type { Provider, Request } from '../../core/resolver/request';
import { type Failure, resolve } from '../../core/resolver/resolve';
import type { Context } from '../../project/context';
import { providerOf } from '../../project/locking/provider';
import type { ResolveInput } from '../../project/locking/resolve-input';
import type { AdvisoryDatabase, Hit } from './advisory-database';
import { excludeAffectedReleases, type FixGoal } from './excluded-releases';

const mostDependents = 8;
/** Enough to tidy a proof that a person would read. */
const wordingEffort = 2000;

/**
 * The hits that no range and no version can clear, as far as the packages above each are enough to prove it. That is so
 * for nearly all such hits, and it spares each a dozen solves of the whole project.
 */
export async function unfixableHits(
  context: Context,
  input: ResolveInput,
  database: AdvisoryDatabase,
  start: FixGoal,
  hits: readonly Hit[],
): Promise<Map<Hit, Conflict>> {
  const request = input.request();
  const opened = withManifestEdits(request, everyRelaxation(request));
  const dependents = dependentsOf(start.lock.packages);
  const chainTo = shortestChains(start.lock.packages);
  const providerFor = (goal: FixGoal): Provider =>
    providerOf(context, excludeAffectedReleases(input.project.catalog, database, goal));

  const conflicts = new Map<Hit, Conflict>();
  for (const hit of hits) {
    const { locked } = hit;
    const others = (dependents.get(idOf(locked)) ?? []).slice(0, mostDependents);
    const links = [...chainTo(idOf(locked)), ...others.flatMap((link) => [link, ...chainTo(idOf(link.parent))])];
    const above = links.flatMap(({ parent }) => (parent.source === 'workspace' ? [] : parent.name));
    const names = new Set([locked.name, ...above]);

    const goal = { ...start, cleared: [hit] };
    if (!(await failureAmong(names, opened, providerFor({ ...goal, mayGoBack: [locked.name] })))) continue;
    const provider = providerFor(goal);
    const failure = await failureAmong(names, request, provider);
    if (failure) conflicts.set(hit, await explain(request, failure, provider.pause, wordingEffort));
  }
  return conflicts;
}

async function failureAmong(
  names: ReadonlySet<PackageName>,
  request: Request,
  provider: Provider,
): Promise<Failure | undefined> {
  const outcome = await resolve(narrowedTo(request, names), provider).catch(nothingIfProblem);
  return outcome && 'failure' in outcome ? outcome.failure : undefined;
}
