import { usageError } from '../../../../protocol/failure';
import { getOrAdd } from '../../../core/model/collections';
import type { Context } from '../../../project/context';
import type { Project } from '../../../project/project';
import type { Hit } from '../../audit';
import { auditFix, fixedBy, searchAuditFix } from '../../audit';
import type { Analysis } from './analyse';
import { lockWith, type QuickFix } from './quick-fixes';

/** Without `texts`, it takes a change of the lock that no edit would bring about, which `clearAdvisory` makes. */
export type AdvisoryFix = Pick<QuickFix, 'title'> & Partial<QuickFix>;

const remediesByAnalysis = new WeakMap<Analysis, Map<string, Promise<AdvisoryFix | undefined>>>();

/** What `audit fix` would do about this one advisory. An editor asks at every move of the cursor, so it runs once. */
export function findAdvisoryFix(analysis: Analysis, project: Project, id: string): Promise<AdvisoryFix | undefined> {
  const remedies = remediesByAnalysis.get(analysis) ?? new Map<string, Promise<AdvisoryFix | undefined>>();
  remediesByAnalysis.set(analysis, remedies);
  return getOrAdd(remedies, id, () => search(analysis, project, id));
}

export async function clearAdvisory(context: Context, id: string): Promise<void> {
  const { fixed, blocked } = await auditFix(context, { only: [id], ignore: [], apply: true });
  const [blocker] = fixed.length === 0 ? blocked : [];
  if (blocker) throw usageError(`\`${id}\` can no longer be cleared: ${blocker.explanation}`, blocker.hint);
}

async function search(
  { context, graph, advisories }: Analysis,
  project: Project,
  id: string,
): Promise<AdvisoryFix | undefined> {
  if (!graph?.input || !advisories) return undefined;
  const { database } = advisories;
  const isWanted = ({ advisory }: Hit): boolean => advisory.id === id;
  const { way } = await searchAuditFix(context, project, database, graph.lock, isWanted);
  if (!way) return undefined;
  const moves = fixedBy(way).map(({ package: name, to }) => (to ? `move \`${name}\` to ${to}` : `drop \`${name}\``));
  const title = `fix ${id}: ${moves.join(', ')}`;

  // After an edit the lock follows by the usual rules, which know of no advisory.
  const texts = way.input.project.edits;
  const relocked = texts.size > 0 ? await lockWith(context, project, texts) : undefined;
  const keyOf = ({ advisory, locked }: Hit): string => `${advisory.id} ${locked.name}`;
  const staying = database.hitsIn(way.solution.lock).map(keyOf);
  return relocked && database.hitsIn(relocked).every((hit) => staying.includes(keyOf(hit)))
    ? { title, texts }
    : { title };
}
