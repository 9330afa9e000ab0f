import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { plainEnv, scratch } from './scratch.mjs';

/** A run that takes longer than this is not repeated: its noise is small, and the whole run has to stay short. */
const longRunMs = 5000;

/**
 * Runs a command, and gives its wall and CPU time. A shell holds the stopwatch, because forking this large process
 * would add milliseconds to a peer that needs only ten.
 */
export async function timeCommand(words, { cwd = scratch, env = {}, statuses = [0] } = {}) {
  const child = spawn('bash', ['--norc', '-c', 'time "$@" 2>&1', 'stopwatch', ...words], {
    cwd,
    env: { ...plainEnv, ...env, TIMEFORMAT: '%3R %3U %3S' },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const [printed, times, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  if (!statuses.includes(status)) throw new Error(`\`${words.join(' ')}\` ended with ${status}:\n${printed}${times}`);
  const [ms, user, system] = times.split(' ').map((seconds) => Number(seconds) * 1000);
  return { ms, cpuMs: user + system, status, printed };
}

export async function timeCall(action) {
  const start = performance.now();
  await action();
  return { ms: performance.now() - start };
}

/**
 * Gives each contender's medians. They take turns, so that a busy moment costs each the same, after one turn that warms
 * their caches and is not counted. A contender is a function that gives the figures of one run.
 */
export async function interleaved(runs, contenders) {
  const samples = mapValues(contenders, () => []);
  for (const run of Object.values(contenders)) await run();
  for (let turn = 0; turn < runs; turn++) {
    for (const [name, run] of Object.entries(contenders)) {
      if (!(samples[name][0]?.ms > longRunMs)) samples[name].push(await run());
    }
  }
  return mapValues(samples, medians);
}

/** The median of each figure that the samples have. */
export function medians(samples) {
  const keys = Object.keys(samples[0]).filter((key) => typeof samples[0][key] === 'number');
  return Object.fromEntries(keys.map((key) => [key, median(samples.map((sample) => sample[key]))]));
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}
