import { interleaved, medians } from '../harness/timing.mjs';
import { Daemon } from '../tools/mochi.mjs';
import { MochiSolver } from '../tools/mochi-solver.mjs';

/** What explaining a conflict and proving its fixes add to the solve, by the daemon's own trace. */
export async function conflicts({ table, ecosystem: { graph, roots }, quick }) {
  const daemon = await Daemon.start();
  const mochi = await MochiSolver.start(daemon, graph);
  for (const root of roots) await mochi.request(root);

  const results = [];
  for (const root of roots.filter(({ solvable }) => !solvable)) {
    const run = async () => {
      const { spans } = await mochi.request(root, { trace: true });
      const [solve, explain, fixes] = ['solve', 'explain', 'fixes'].map((step) =>
        spans.find(({ name }) => name === `solver.${step}`),
      );
      const until = ({ end }) => (end - solve.start) / 1000;
      return { solved: until(solve), explained: until(explain), fixed: until(fixes) };
    };
    results.push((await interleaved(quick ? 3 : 7, { run })).run);
  }
  daemon.stop();

  const typical = medians(results);
  const [worst] = results.toSorted((a, b) => b.fixed / b.solved - a.fixed / a.solved);
  table.ratio('A conflict with its proven fixes', typical.fixed, 'the bare solve', typical.solved, 'ms', 10);
  table.ratio('The same, the worst root', worst.fixed, 'the bare solve', worst.solved, 'ms');
  table.ratio('Its explanation, which is shown first', typical.explained, 'with fixes', typical.fixed, 'ms');
}
