import type { CheckResult } from '../../../protocol/programs/link';
import { warn } from '../../../protocol/progress';
import type { Context } from '../../project/context';
import { currentLock } from '../../project/locking/ensure-lock';
import { isOfflineMiss } from '../../project/offline';
import { withProjectLock } from '../../project/project';
import { installPackages } from '../install';
import { checkSources } from './check-sources';

/** It installs every locked package, whose exports it has to read, and leaves the lock alone. */
export function check(context: Context): Promise<CheckResult> {
  return withProjectLock(context, async (project) => {
    const lock = await currentLock(context, project);
    try {
      await installPackages(context, project, lock, lock.packages);
    } catch (error) {
      if (!isOfflineMiss(error)) throw error;
      const message = 'some packages are not available offline, so calls into them are not checked';
      warn(context, { message, hint: 'run `mochi pkg check` once without `--offline`' });
    }
    const { files, problems, warnings } = checkSources(context, project.workspace, lock);
    for (const warning of warnings) warn(context, warning);
    return { files, problems };
  });
}
