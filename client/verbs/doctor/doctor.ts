import type { Check, doctorMethod } from '../../../protocol/doctor/doctor';
import { problemOf } from '../../../protocol/failure';
import { defineVerb } from '../../command-line/verb';
import { cyan, green, red, yellow } from '../../output/paint';
import type { Session } from '../../session';
import { start } from '../daemon/daemon';

const labels: Record<Check['status'], string> = { ok: green('ok'), warning: yellow('warning'), failed: red('failed') };

export const doctor = defineVerb({
  name: 'doctor',
  summary: 'Check the daemon, store, registries, compiler, watcher and PATH',
  details: 'It exits with 1 if a check fails. A warning leaves commands working.',
  examples: ['doctor', 'doctor --offline'],
  call: async (_input, session) =>
    session.call<typeof doctorMethod>('doctor', { daemonFault: await daemonFault(session) }),
  render({ checks }, out) {
    out.table(
      checks.flatMap(({ name, status, message, hint }) => [
        [labels[status], name, message],
        ...(hint ? [['', '', `${cyan('hint')}: ${hint}`]] : []),
      ]),
    );
  },
  exitStatus: ({ ok }) => (ok ? 0 : 1),
});

async function daemonFault(session: Session): Promise<{ message: string; hint?: string } | undefined> {
  try {
    if (session.wantsDaemon) await start(session);
    return undefined;
  } catch (error) {
    session.doWithoutDaemon();
    const { message, hint } = problemOf(error);
    return { message, hint };
  }
}
