import { join } from 'node:path';
import { newFolder } from '../harness/scratch.mjs';
import { interleaved } from '../harness/timing.mjs';
import { Daemon } from '../tools/mochi.mjs';
import { MochiSolver } from '../tools/mochi-solver.mjs';
import { uvSolver } from '../tools/uv.mjs';
import { copiesOf } from '../workloads/graph.mjs';
import { allRejected, crowdedOut, lockStep, wide } from '../workloads/shapes.mjs';

const shapesWith = (tangle) => ({
  '100 direct and 1,000 transitive packages': wide,
  [tangle.title]: (factor) => copiesOf(tangle, factor),
  'Two packages of 1,500 releases in lock step': lockStep,
  '200 releases crowded out by another package': crowdedOut,
  '500 releases that all need a missing package': allRejected,
});

/** Graphs that have been slow for other solvers. */
export async function shapes({ table, tangle, quick }) {
  const daemon = await Daemon.start();
  for (const [title, shape] of Object.entries(shapesWith(tangle))) {
    const {
      graph,
      roots: [root],
    } = shape(1);
    const [mochi, uv] = await Promise.all([MochiSolver.start(daemon, graph), uvSolver(graph)]);
    for (let run = 0; run < 10; run++) await mochi.request(root);
    const times = await interleaved(quick ? 3 : 11, { request: () => mochi.request(root), uv: () => uv(root) });
    table.times(`${title}: the request`, times.request, 'uv', times.uv, 0.25);
  }
  daemon.stop();
}

/** The same graphs beside themselves at ten times the size. */
export async function scaling({ table, tangle, quick }) {
  const daemon = await Daemon.start();
  const empty = await MochiSolver.start(daemon, new Map());
  const floor = await peakMegabytes(empty, { dependencies: {}, solvable: true });
  for (const [title, shape] of Object.entries(shapesWith(tangle))) {
    const sizes = [shape(1), shape(10)].map(async ({ graph, roots: [root] }) => {
      const mochi = await MochiSolver.start(daemon, graph);
      return { request: () => mochi.request(root), memory: async () => (await peakMegabytes(mochi, root)) - floor };
    });
    const [small, large] = await Promise.all(sizes);
    // Code that is not yet optimised would slow the small graph most, and flatter the ratio.
    for (let run = 0; run < 10; run++) await small.request();
    const times = await interleaved(quick ? 1 : 5, { small: small.request, large: large.request });
    table.times(`${title}, ten times the size`, times.large, 'as it is', times.small, 15);
    table.ratio('', await large.memory(), 'as it is', await small.memory(), 'MB', 15);
  }
  daemon.stop();
}

const reportPeak =
  "process.on('exit', () => require('node:fs').writeSync(1, 'peak ' + process.resourceUsage().maxRSS));";

/** Of one command without a daemon or a cache, so that all it needs is in one process. */
async function peakMegabytes(mochi, root) {
  const reporter = join(newFolder('preload', { 'peak.cjs': reportPeak }), 'peak.cjs');
  const env = { MOCHI_HOME: newFolder('home'), NODE_OPTIONS: `--require "${reporter}"` };
  const { printed } = await mochi.command(root, ['--no-daemon'], env);
  return (Number(/peak (\d+)/.exec(printed)[1]) * 1024) / 1e6;
}
