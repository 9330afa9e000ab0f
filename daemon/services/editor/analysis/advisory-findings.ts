import type { Problem, Warning } from '../../../../protocol/problem';
import { patchedRanges } from '../../../core/advisories/advisory';
import { idOf } from '../../../core/lockfile/lock';
import type { Workspace } from '../../../io/workspace/workspace';
import type { AdvisoryBook, Hit } from '../../audit/advisory-database';
import { entryPlaceOf, type Graph } from './graph';

export interface AdvisoryFindings {
  readonly book: AdvisoryBook;
  /** Each at the manifest line that brings the package in. */
  readonly hits: ReadonlyMap<Problem, Hit>;
  readonly warnings: readonly Warning[];
}

export function advisoryFindings(book: AdvisoryBook, workspace: Workspace, graph: Graph): AdvisoryFindings {
  const heeded = book.hitsIn(graph.lock).filter(({ advisory }) => book.ignoredAs(advisory) === undefined);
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
  const fault = book.faultAbout(graph.lock);
  return {
    book,
    hits: new Map(heeded.filter(({ advisory }) => book.counts(advisory)).map((hit) => [problemOf(hit), hit])),
    warnings: [
      ...heeded
        .filter(({ advisory }) => advisory.isEndOfLife)
        .map((hit) => reportOf(hit, 'has reached its end of life')),
      ...(fault ? [{ message: fault.message, hint: fault.hint }] : []),
    ],
  };
}
