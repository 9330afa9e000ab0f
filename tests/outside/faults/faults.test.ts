// Kills and disk faults at seeded steps of each command that writes. FAULT_SEED picks other steps, and FAULT_ROUNDS more.

import { availableParallelism } from 'node:os';
import fc from 'fast-check';
import pLimit from 'p-limit';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Sandbox, startSandbox } from '../../support/sandbox';
import { expectNothingPartial, only } from './disk-state';
import { scenes } from './scenes';
import { type Fault, runTrial, settings } from './trial';

const seed = Number(process.env.FAULT_SEED ?? 57);
const rounds = Number(process.env.FAULT_ROUNDS ?? 1);
const inTurn = pLimit(availableParallelism());

const plan: [kind: Fault['kind'], within: Fault['within'], trials: number][] = [
  ['kill', 'command', 14],
  ['full-disk', 'command', 8],
  ['unwritable-folder', 'command', 6],
  ['busy-file', 'command', 4],
  ['kill', 'worker', 5],
  ['kill-client', 'worker', 3],
  ['full-disk', 'worker', 3],
];

describe.each(Object.entries(scenes))('%s', (_name, scene) => {
  let start: Sandbox;
  const clean = {};
  beforeAll(async () => {
    start = await startSandbox(settings);
    await scene.prepare(start);
    for (const within of scene.worker ? ['command', 'worker'] : ['command']) {
      clean[within] = await runTrial(scene, start, { kind: 'none', within, step: 0 });
      const { outcome, steps, before, after } = clean[within];
      expect(outcome.status, outcome.stdout).toBe(0);
      expect(steps.length).toBeGreaterThan(5);
      expect(after).not.toEqual(before);
    }
  });
  afterAll(() => start[Symbol.asyncDispose]());

  async function check(fault: Fault) {
    const { before, outcome, steps, interrupted, next, after } = await runTrial(scene, start, fault);
    const label = `step ${fault.step} (${steps.at(-1)})`;
    expect(steps, `${label} was not reached`).toHaveLength(fault.step);
    expect(outcome.stderr, label).not.toMatch(/\n {4}at /);
    if (fault.kind === 'kill' && fault.within === 'command') expect(outcome.status, label).toBe(null);
    else if (fault.kind === 'kill' && scene.worker === 'daemon') expect(outcome.status, label).toBe(0);
    else if (outcome.status) {
      const { error } = JSON.parse(outcome.stdout);
      const isRemote = fault.within === 'worker' && scene.worker === 'server';
      expect(`${outcome.status} ${error.code}`, `${label}: ${error.message}`).toMatch(
        isRemote ? /^2 M057_(NET|PUB|INDEX)_/ : /^2 M057_IO_E002/,
      );
      const own = (path: string) => /^app\/mochi\.(toml|lock)$/.test(path);
      // Once one of the two is in place, a disk that takes no more writes cannot take the old one back either.
      const isHalfDone = steps.slice(0, -1).some((step) => /^rename .*mochi\.(toml|lock)$/.test(step));
      if (interrupted && !isHalfDone) expect(only(interrupted, own), label).toEqual(only(before, own));
    }
    if (interrupted) expectNothingPartial(interrupted, before, clean.command.after);
    expect(next, label).toMatch(/^exit 0/);
    // A server that is stopped between an index and the feed makes up the missing line whenever it serves the feed.
    const lasting = (path: string) => !(scene.worker === 'server' && path.includes('feed.jsonl'));
    expect(only(after, lasting), label).toEqual(only(clean.command.after, lasting));
  }

  test.each(plan.filter(([, within]) => scene.worker || within === 'command'))(
    'survives %s in the %s',
    async (kind, within, trials) => {
      const all = clean[within].steps.map((_step, index) => index + 1);
      // Each trial with a server has to start one, and those with a faulty client would start most.
      const share = scene.worker === 'server' && within === 'command' ? 0.25 : 1;
      const length = Math.min(Math.ceil(trials * rounds * share), all.length);
      const picks = fc.shuffledSubarray(all, { minLength: length, maxLength: length });
      const [steps] = fc.sample(picks, { seed: seed + plan.findIndex(([each]) => each === kind), numRuns: 1 });
      const results = await Promise.allSettled(steps.map((step) => inTurn(() => check({ kind, within, step }))));
      const failures = results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : []));
      if (failures.length > 0) throw new AggregateError(failures);
    },
  );
});
