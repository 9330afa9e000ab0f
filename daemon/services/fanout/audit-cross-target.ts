import pLimit from 'p-limit';
import type { auditCrossTargetMethod, CrossTargetAudit, DownstreamStatus } from '../../../protocol/fanout/fanout';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { idOf, type LockedPackage } from '../../core/lockfile/lock';
import { type Ecosystem, targetOf } from '../../core/model/ecosystem';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { supportsTarget } from '../../core/model/release';
import type { Context } from '../../project/context';
import { currentLock } from '../../project/locking/ensure-lock';
import { openProject } from '../../project/project';
import { memberToPack } from '../pack';
import { onDiskOf } from '../programs';
import { chooseEcosystems } from './choose-ecosystems';
import { Dependencies } from './dependencies';
import { settingsOf } from './drivers/driver';
import { drivers } from './drivers/drivers';
import { openDriverHost, refuseOffline, withScratch } from './open-driver-host';

/** Most look-ups start a client. */
const lookUpsAtOnce = 4;

/** Looks for the locked version of every run-time dependency in each ecosystem that the package goes to. */
export async function auditCrossTarget(
  context: Context,
  { targets }: CheckedParamsOf<typeof auditCrossTargetMethod>,
): Promise<CrossTargetAudit> {
  refuseOffline(context, 'run the command without `--offline`, `--frozen` and `MOCHI_OFFLINE`');
  const project = openProject(context);
  const member = memberToPack(project.workspace);
  const { section } = onDiskOf(member);
  const chosen = chooseEcosystems(section, targets.length > 0 ? targets : ['all']);
  const dependencies = new Dependencies(context, project, member, await currentLock(context, project));
  const wanted = chosen.flatMap((ecosystem) => dependencies.locked(ecosystem).map((locked) => ({ ecosystem, locked })));

  const lookUp = async (
    ecosystem: Ecosystem,
    locked: LockedPackage,
    scratch: AbsolutePath,
  ): Promise<DownstreamStatus> => {
    const [driver, target] = [drivers[ecosystem], targetOf[ecosystem]];
    const row: { target: string; package: string; downstream?: string } = { target: ecosystem, package: idOf(locked) };
    try {
      const manifest = await dependencies.manifestOf(locked);
      const identity = dependencies.renamed(manifest);
      const [name, version] = [driver.nameOf(identity), driver.versionOf(locked.version)];
      row.downstream = `${name}@${version}`;
      const settings = { ...settingsOf(identity, ecosystem), registry: settingsOf(section, ecosystem).registry };
      if (await driver.has({ name, version, settings }, openDriverHost(context, member.directory, scratch))) {
        return { ...row, status: 'present' };
      }
      const reason = supportsTarget(manifest.release, target) ? undefined : `it does not support \`${target}\``;
      return { ...row, status: 'missing', reason };
    } catch (error) {
      if (context.signal.aborted || !(error instanceof ProblemError)) throw error;
      // What an ecosystem cannot name, it cannot hold.
      const { code, message, hint } = error.problem;
      return {
        ...row,
        status: code === 'M057_FAN_E004' ? 'missing' : 'unknown',
        reason: code === 'M057_FAN_E006' ? `${message}: ${hint}` : message,
      };
    }
  };
  return withScratch(async (scratch) => ({
    dependencies: await pLimit(lookUpsAtOnce).map(wanted, ({ ecosystem, locked }, index) =>
      lookUp(ecosystem, locked, absolutePath(scratch, `${index}`)),
    ),
  }));
}
