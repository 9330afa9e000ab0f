import { interleaved, mapValues, medians } from '../harness/timing.mjs';
import { cargoSolver } from '../tools/cargo.mjs';
import { Daemon } from '../tools/mochi.mjs';
import { MochiSolver } from '../tools/mochi-solver.mjs';
import { uvSolver } from '../tools/uv.mjs';

/** Locking from nothing, for each root of an ecosystem. A figure is the median of the roots' own medians. */
export async function roots({ table, ecosystem: { title, graph, roots }, quick }) {
  const daemon = await Daemon.start();
  const [mochi, cargo, uv] = [await MochiSolver.start(daemon, graph), cargoSolver(graph), await uvSolver(graph)];
  for (const root of roots) await mochi.request(root);

  const results = [];
  for (const root of roots) {
    const contenders = {
      cargo: () => cargo(root),
      request: () => mochi.request(root),
      remembered: () => mochi.requestAgain(root),
      uv: () => uv(root),
      command: () => mochi.command(root),
      alone: () => mochi.command(root, ['--no-daemon']),
    };
    results.push({ root, times: await interleaved(quick ? 1 : 2, contenders) });
  }
  daemon.stop();

  for (const solvable of [true, false]) {
    const all = results.filter(({ root }) => root.solvable === solvable).map(({ times }) => times);
    const times = mapValues(all[0], (_, name) => medians(all.map((each) => each[name])));
    const work = `${title}, ${all.length} roots with ${solvable ? 'a solution' : 'a conflict'}`;
    table.times(`${work}: the request`, times.request, 'cargo', times.cargo, 0.1);
    table.times('', times.request, 'uv', times.uv, 0.5);
    table.times('The same, remembered', times.remembered, 'unseen', times.request);
    table.times('The same: `mochi pkg lock`', times.command, 'uv', times.uv, solvable ? 0.6 : 1.5);
    table.times('', times.command, 'cargo', times.cargo);
    table.times('The same with `--no-daemon`', times.alone, 'cargo', times.cargo, 3);
  }
}
