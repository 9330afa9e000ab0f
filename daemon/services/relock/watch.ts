import { existsSync } from 'node:fs';
import type { WatchResult } from '../../../protocol/relock/watch';
import { lockFileName } from '../../core/lockfile/lock';
import { absolutePath } from '../../core/model/path';
import type { Context } from '../../project/context';
import { openProject } from '../../project/project';
import { followProject, whyAutoRelockIsOff } from './auto-relock';

export function watchProject(context: Context): WatchResult {
  const { root } = openProject(context, { lenient: true }).workspace;
  const whyOff = whyAutoRelockIsOff(context);
  // With auto-relock off it only looks on, and leaves in force whatever settings another client gave.
  const follower = { ...context, dryRun: whyOff !== undefined };
  const stop = followProject(follower, root, (event) => context.report({ kind: 'relock', event }));
  context.signal.addEventListener('abort', stop);
  if (whyOff) return { root, inactive: `auto-relock is off: ${whyOff}` };
  if (!existsSync(absolutePath(root, lockFileName)))
    return { root, inactive: 'auto-relock begins once `mochi pkg lock` has made a lock' };
  context.daemon.watches.find(root)?.catchUp();
  return { root };
}
