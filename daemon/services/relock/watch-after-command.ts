import * as v from 'valibot';
import { ProblemError } from '../../../protocol/problem';
import { selectionParams } from '../../../protocol/selection';
import type { Route } from '../../project/route';
import { watchAfterCommand } from './auto-relock';

const mayWriteTheLock = new Set(['resolve', 'add', 'remove', 'update', 'upgrade', 'fetch']);
const readOnlyParams = v.union([v.object({ check: v.literal(true) }), v.object({ write: v.literal(false) })]);
const selection = v.object(selectionParams);

/** The same route, which in a resident daemon also puts its project under auto-relock if it may write the lock. */
export function withAutoRelock(route: Route): Route {
  if (!mayWriteTheLock.has(route.name)) return route;
  return {
    ...route,
    bind(params) {
      const bound = route.bind(params);
      if (v.is(readOnlyParams, params)) return bound;
      const selected = route.name === 'fetch' ? v.parse(selection, params) : undefined;
      return {
        ...bound,
        async run(context, transport) {
          const startedAt = Date.now();
          let succeeded = false;
          try {
            const result = await bound.run(context, transport);
            succeeded = true;
            return result;
          } finally {
            // After the answer, which need not wait for the watches.
            setImmediate(() =>
              watchAfterCommand(context, { startedAt, succeeded, selection: succeeded ? selected : undefined }).catch(
                unlessNoProject,
              ),
            );
          }
        },
      };
    },
  };
}

/** The command has told the user already what is wrong with the folder. */
function unlessNoProject(error: unknown): void {
  if (!(error instanceof ProblemError)) throw error;
}
