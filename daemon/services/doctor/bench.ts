import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as v from 'valibot';
import type { BenchResult, BenchStep, benchMethod } from '../../../protocol/doctor/bench';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { at } from '../../core/model/collections';
import { fileProblem } from '../../io/platform/file-errors';
import type { Context } from '../../project/context';
import { currentLock, planWithoutConsent } from '../../project/locking/ensure-lock';
import { resolveInputFor } from '../../project/locking/resolve-input';
import { solveUncached } from '../../project/locking/solve';
import { openProject, type Project } from '../../project/project';
import { selectionOf } from '../../project/selection';
import { installStatus } from '../install';

const warmUps = 2;
/** Below this, a difference is the clock's and the collector's. */
const noiseMs = 0.5;

const steps: Readonly<Record<string, (context: Context) => Promise<unknown>>> = {
  resolve: (context) => solveAnew(context, { ...openProject(context), stored: undefined }),
  relock: (context) => solveAnew(context, openProject(context)),
  check: (context) => planWithoutConsent(context, openProject(context)),
  async fetch(context) {
    const project = openProject(context);
    return installStatus(
      project.workspace.root,
      await currentLock(context, project),
      selectionOf(project.workspace, {}),
    );
  },
};

/** Times the everyday work on a project, and changes nothing in it. */
export async function bench(caller: Context, params: CheckedParamsOf<typeof benchMethod>): Promise<BenchResult> {
  const { runs, threshold } = params;
  const baseline = params.baseline === undefined ? [] : readBaseline(resolve(caller.cwd, params.baseline));
  const context = { ...caller, dryRun: true };
  const { lock } = await planWithoutConsent(context, openProject(context));

  const unheard = { ...context, report: () => {} };
  const measured: BenchStep[] = [];
  for (const [name, step] of Object.entries(steps)) {
    const times = await timesOf(context, name, runs, () => step(unheard));
    const [medianMs, p95Ms] = [percentile(times, 50), percentile(times, 95)];
    const before = baseline.find((old) => old.name === name)?.medianMs;
    const regressed = before !== undefined && medianMs - before > Math.max(noiseMs, (before * threshold) / 100);
    measured.push({
      name,
      medianMs,
      p95Ms,
      ...(before !== undefined && { baseline: { medianMs: before, regressed } }),
    });
  }
  return { packages: lock.packages.filter(({ source }) => source !== 'workspace').length, runs, steps: measured };
}

async function solveAnew(context: Context, project: Project): Promise<unknown> {
  return solveUncached(context, await resolveInputFor(context, project), project.catalog);
}

async function timesOf(context: Context, name: string, runs: number, step: () => Promise<unknown>): Promise<number[]> {
  const times: number[] = [];
  for (let run = -warmUps; run < runs; run++) {
    context.report({ kind: 'work', title: `Timing ${name}`, done: Math.max(run, 0), total: runs });
    await nextTurn(undefined, { signal: context.signal });
    const start = performance.now();
    await step();
    if (run >= 0) times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b);
}

function percentile(sorted: readonly number[], percent: number): number {
  return Math.round(at(sorted, Math.ceil((sorted.length * percent) / 100) - 1) * 100) / 100;
}

const baselineSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ steps: v.array(v.object({ name: v.string(), medianMs: v.pipe(v.number(), v.minValue(0)) })) }),
);

function readBaseline(path: string): v.InferOutput<typeof baselineSchema>['steps'] {
  try {
    return v.parse(baselineSchema, readFileSync(path, 'utf8')).steps;
  } catch (error) {
    if (!v.isValiError(error)) throw fileProblem(error, 'read', path);
    throw usageError(`\`${path}\` is not a result of \`bench\``, 'make one with `mochi pkg bench --json > FILE`');
  }
}
