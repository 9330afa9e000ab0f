import { on } from 'node:events';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { newFolder, writeFiles } from '../harness/scratch.mjs';
import { Daemon, declareUnseen, folderRegistry, manifestOf } from '../tools/mochi.mjs';
import { MochiSolver } from '../tools/mochi-solver.mjs';

/** The daemon hands memory back within twenty quiet seconds. */
const idleMs = 22_000;

/** The resident size of a new daemon after every root of an ecosystem. */
export async function memory({ table, ecosystem: { title, graph, roots } }) {
  const daemon = await Daemon.start();
  const mochi = await MochiSolver.start(daemon, graph);
  for (const root of roots) await mochi.request(root, { write: true });
  const busy = await daemon.megabytes();
  await sleep(idleMs);
  table.figure(
    `${title}: the daemon's memory after every root, idle for ${idleMs / 1000} s`,
    await daemon.megabytes(),
    'MB',
    100,
  );
  table.figure('The same, straight after the last root', busy, 'MB');
  daemon.stop();
}

/** Each save is of a manifest not seen before, and makes the daemon write a lock and change what is fetched. */
export async function saves({ table, quick }) {
  const graph = new Map([['lib', ['1.0.0', '2.0.0'].map((v) => ({ v, d: {}, files: {} }))]]);
  const daemon = await Daemon.start({ MOCHI_REGISTRY: await folderRegistry(graph), MOCHI_AUTO_RELOCK: '1' });
  const apps = Array.from({ length: 50 }, () => declareUnseen(newFolder('app'), { lib: '2' }));
  for (const app of apps) await follow(daemon, app);

  const [rounds, sizes] = [quick ? 12 : 100, []];
  for (let round = 0; round < rounds; round++) {
    const manifest = (number) => manifestOf('app', `2.${round}.${number}`, { lib: `${1 + (round % 2)}` });
    await Promise.all(apps.map((app, number) => saveAndRelock(daemon, app, manifest(number))));
    sizes.push(await daemon.megabytes());
  }
  await sleep(idleMs);
  const idle = await daemon.megabytes();
  daemon.stop();
  // The size rises and falls with the collector, in cycles of some thousand saves, so a shorter stretch could miss a peak.
  const [first, second] = [sizes.slice(0, rounds / 2), sizes.slice(rounds / 2)].map((half) => Math.max(...half));
  const work = `The daemon's peak in the second half of ${(rounds * 50).toLocaleString('en')} saves in 50 projects`;
  table.ratio(work, second, 'the first half', first, 'MB', 1.1);
  table.figure(`The same daemon, idle for ${idleMs / 1000} s`, idle, 'MB');
}

async function follow(daemon, app) {
  await daemon.call('fetch', app);
  await Promise.all([nextRelock(daemon, app), daemon.call('watch', app)]);
}

async function saveAndRelock(daemon, app, manifest) {
  renameSync(join(writeFiles(app, { next: manifest }), 'next'), join(app, 'mochi.toml'));
  if (!(await nextRelock(daemon, app)).written) throw new Error(`the save in ${app} wrote no lock`);
}

async function nextRelock(daemon, app) {
  for await (const [{ event }] of on(daemon.progress, app)) {
    if (event?.kind === 'failed') throw new Error(event.problem.message);
    if (event?.kind === 'done') return event;
  }
}
