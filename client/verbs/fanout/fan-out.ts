// The part of `publish` that goes to other ecosystems.

import { exitStatusOf } from '../../../protocol/codes';
import { usageError } from '../../../protocol/failure';
import type {
  emitWorkflowMethod,
  FanOutResult,
  fanOutMethod,
  TargetReport,
  WorkflowResult,
} from '../../../protocol/fanout/fanout';
import { allOrListOption, flagName, option, repeatedOption, toggle, type ValuesOf } from '../../command-line/inputs';
import type { Output } from '../../output/output';
import { bold, dim, green, red, yellow } from '../../output/paint';
import { byteSize } from '../../output/quantities';
import type { Session } from '../../session';

export const fanOutInputs = {
  target: repeatedOption('TARGETS', 'Publish to npm, jsr, pypi, maven, nuget, crates, hex, swiftpm or all instead'),
  strict: toggle('With --target, upload nothing more once one has failed'),
  otp: option('CODE', 'With --target, the one-time password that npm asks for'),
  emitCi: allOrListOption('SERVICE', 'Write a github or gitlab workflow that publishes the targets'),
};

type Input = ValuesOf<typeof fanOutInputs> & { readonly noUpload: boolean; readonly out?: string };

/** Nothing where the command is about a Mochi registry. `others` are the flags that only that has a use for. */
export function callFanOut(
  { target, strict, otp, emitCi, noUpload, out }: Input,
  others: Readonly<Record<string, unknown>>,
  session: Session,
): Promise<FanOutResult | WorkflowResult> | undefined {
  // An empty word is kept, and refused: `--target=$UNSET` must not publish to the Mochi registry.
  const targets = target.flatMap((list) => list.split(',')).map((word) => word.trim());
  if (targets.length === 0 && !emitCi) {
    if (strict || otp)
      throw usageError(
        `\`--${strict ? 'strict' : 'otp'}\` needs \`--target\``,
        'name the targets, as in `--target=all`',
      );
    return undefined;
  }
  const stray = Object.keys(others).find((key) => others[key]);
  if (stray) {
    const hint = 'publish to the Mochi registry with a command of its own, and run this one in each package';
    throw usageError(`\`${flagName(stray)}\` does not go with \`${emitCi ? '--emit-ci' : '--target'}\``, hint);
  }
  if (!emitCi) return session.call<typeof fanOutMethod>('publish/targets', { targets, strict, otp, noUpload, out });
  const service = emitCi === true ? undefined : emitCi.join();
  if (service === undefined || service === 'github' || service === 'gitlab') {
    return session.call<typeof emitWorkflowMethod>('publish/workflow', { targets, strict, service, out });
  }
  throw usageError(`there is no workflow for \`${service}\``, 'write `--emit-ci=github` or `--emit-ci=gitlab`');
}

export async function fanOutStatus({ targets }: FanOutResult): Promise<number> {
  return Math.max(0, ...(await Promise.all(targets.map(({ problem }) => (problem ? exitStatusOf(problem.code) : 0)))));
}

const statusTexts: Readonly<Record<TargetReport['status'], string>> = {
  planned: 'would publish',
  built: 'built',
  published: green('published'),
  'already-published': dim('already published'),
  failed: red('failed'),
  skipped: yellow('skipped'),
};

export function renderFanOut({ targets }: FanOutResult, out: Output): void {
  const rows = targets.map(({ target, name = '-', version = '-', status, artifacts }) => [
    target,
    name,
    version,
    statusTexts[status],
    artifacts.flatMap(({ path }) => (path ? out.path(path) : [])).join(' '),
  ]);
  out.table([['Target', 'Name', 'Version', 'Result'].map(bold), ...rows]);
  for (const { target, route, artifacts, dependencies } of targets.filter(({ status }) => status === 'planned')) {
    out.line(`\n${bold(target)}: ${route}`);
    out.table([
      ...artifacts.map(({ file, bytes, sha256 }) => ['  sends', file, dim(`${byteSize(bytes)}, sha256 ${sha256}`)]),
      ...dependencies.map(({ name, range }) => ['  needs', name, range]),
    ]);
  }
  for (const { target, problem } of targets) {
    if (problem) out.problem({ ...problem, message: `${target}: ${problem.message}` });
  }
}

export function renderWorkflow({ path, text, changed, setUp }: WorkflowResult, out: Output, dryRun: boolean): void {
  if (dryRun) out.line(text.trimEnd());
  else if (!changed) out.summary(`${out.path(path)} is up to date`);
  else out.summary([`Wrote ${out.path(path)}. Before its first run:`, ...setUp].join('\n  - '));
}
