import type { Problem, Warning } from '../../../../protocol/problem';
import { patchedRanges } from '../../../core/advisories/advisory';
import { idOf } from '../../../core/lockfile/lock';
import type { Workspace } from '../../../io/workspace/workspace';
import { entryPlaceOf, type Graph } from '../../../project/graph';
import type { AdvisoryDatabase, Hit } from '../../audit';

export interface AdvisoryFindings {
  readonly database: AdvisoryDatabase;
  /** Each at the manifest line that brings the package in. */
  readonly hits: ReadonlyMap<Problem, Hit>;
  readonly warnings: readonly Warning[];
}

export function advisoryFindings(database: AdvisoryDatabase, workspace: Workspace, graph: Graph): AdvisoryFindings {
  const heeded = database.hitsIn(graph.lock).filter(({ advisory }) => database.ignoredAs(advisory) === undefined);
  const reportOf = ({ advisory: { title }, locked }: Hit, says: string): Warning => ({
    message: `\`${idOf(locked)}\` ${says}${title ? `: ${title.replace(/\s+/g, ' ').trim()}` : ''}`,
    ...entryPlaceOf(workspace, graph, locked),
  });
  const problemOf = (hit: Hit): Problem => {
    const { advisory, locked } = hit;
    const patched = patchedRanges(advisory, locked.name).join(' or ');
    return {
      code: 'M057_ADV_E001',
      ...reportOf(hit, `is affected by ${advisory.id} (${advisory.severity})`),
      hint: `${patched && `it is patched in ${patched}; `}\`mochi pkg audit fix\` finds the way out, or what blocks it`,
    };
  };
  const fault = database.faultAbout(graph.lock);
  return {
    database,
    hits: new Map(heeded.filter(({ advisory }) => database.counts(advisory)).map((hit) => [problemOf(hit), hit])),
    warnings: [
      ...heeded
        .filter(({ advisory }) => advisory.isEndOfLife)
        .map((hit) => reportOf(hit, 'has reached its end of life')),
      ...(fault ? [{ message: fault.message, hint: fault.hint }] : []),
    ],
  };
}
