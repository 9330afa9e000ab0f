// What `update` and `upgrade` do that their names would not lead anyone to expect.

import { warn } from '../../../protocol/progress';
import type { ResolutionMode } from '../../core/lockfile/lock';
import { listOfLiterals } from '../../core/model/english-list';
import { compareVersions } from '../../core/model/version';
import { reasonForMove } from '../../core/resolver/explanation/blockers';
import type { Context } from '../../project/context';
import { directNamesIn } from '../../project/locking/apply-plan';
import { releaseOf, solvedRequestOf } from '../../project/locking/locked-releases';
import type { LockPlan } from '../../project/locking/plan-lock';

export function warnOfKeptResolution(context: Context, resolution: ResolutionMode, hint: string): void {
  if (resolution === 'highest') return;
  const message = `the lock was made with \`--resolution ${resolution}\`, which \`update\` and \`upgrade\` keep`;
  warn(context, { message, hint });
}

/** `asked` is the mode that the command itself gave. */
export async function warnOfSurprises(
  context: Context,
  plan: LockPlan,
  asked: ResolutionMode | undefined,
): Promise<void> {
  const { resolution } = plan.lock;
  if (!asked) warnOfKeptResolution(context, resolution, 'add `--resolution highest` to get the newest versions');
  if (resolution === 'highest' && plan.input.options.excludeNewer === undefined) await warnOfLowered(context, plan);
}

/** The newest release of one package can take an older one of another. */
async function warnOfLowered(context: Context, plan: LockPlan): Promise<void> {
  const { project, options } = plan.input;
  const unasked = new Set(directNamesIn(project.workspace));
  for (const { name, range } of options.updates ?? []) if (range) unasked.delete(name);
  const [first, ...others] = plan.moves.flatMap(({ name, from, to }) =>
    from?.digests && to && unasked.has(name) && compareVersions(to.version, from.version) < 0 ? { name, from, to } : [],
  );
  if (!first) return;
  const { name, from, to } = first;
  const reason = reasonForMove(solvedRequestOf(plan), to, await releaseOf(project.catalog, from));
  const alike =
    others.length > 0
      ? `\nalso lowered: ${listOfLiterals(
          others.map((other) => other.name),
          5,
        )}`
      : '';
  warn(context, {
    message: `\`${name}\` goes down from ${from.version.text} to ${to.version.text}: ${reason}${alike}`,
    hint: `\`mochi pkg why-not ${name}@${from.version.text}\` says what going back would take`,
  });
}
