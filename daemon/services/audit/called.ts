import type { AuditHit } from '../../../protocol/audit/audit';
import { warn } from '../../../protocol/progress';
import { affectedFunctions } from '../../core/advisories/advisory';
import { idOf, type Lock } from '../../core/lockfile/lock';
import { listOfLiterals } from '../../core/model/english-list';
import type { Context } from '../../project/context';
import type { Project } from '../../project/project';
import type { Hit } from './advisory-database';

export type Calls = Pick<AuditHit, 'functions' | 'called' | 'call_path' | 'why_unknown'>;

/** For each hit whose advisory names functions, whether the project reaches one. Without such a hit, no code is read. */
export async function callsOf(
  context: Context,
  project: Project,
  lock: Lock,
  hits: readonly Hit[],
): Promise<Map<Hit, Calls>> {
  const asked = hits.flatMap((hit) => {
    const functions = affectedFunctions(hit.advisory, hit.locked.name, hit.locked.version);
    return functions ? { hit, functions } : [];
  });
  if (asked.length === 0) return new Map();
  const reachOf = await (await import('../api')).readReachability(context, project, lock);
  return new Map(
    asked.map(({ hit, functions }) => {
      const { called, path, whyUnknown, namesNothing } = reachOf(hit.locked, functions);
      if (namesNothing) {
        const message = `${hit.advisory.id} names ${listOfLiterals(functions, 4)}, and what is imported of \`${idOf(hit.locked)}\` has no such function`;
        warn(context, { message });
      }
      return [hit, { functions, called, call_path: path, why_unknown: whyUnknown }];
    }),
  );
}
