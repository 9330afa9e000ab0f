// `npm run bench`. docs/maintainers/benchmarks.md says how the peers are set up.

import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { peerVersions } from './harness/peers.mjs';
import { Table } from './harness/table.mjs';
import { conflicts } from './rows/conflicts.mjs';
import { editor } from './rows/editor.mjs';
import { editorSymbols } from './rows/editor-symbols.mjs';
import { fetching } from './rows/fetching.mjs';
import { growth } from './rows/growth.mjs';
import { largeTarball } from './rows/large-tarball.mjs';
import { memory, saves } from './rows/memory.mjs';
import { linking, running } from './rows/programs.mjs';
import { roots } from './rows/roots.mjs';
import { roundTrips } from './rows/round-trips.mjs';
import { scaling, shapes } from './rows/shapes.mjs';
import { wholeCommands } from './rows/whole-commands.mjs';
import { readWorkload } from './workloads/graph.mjs';
import { ecosystem, tangled } from './workloads/shapes.mjs';

const rows = {
  roots,
  'whole-commands': wholeCommands,
  shapes,
  conflicts,
  scaling,
  growth,
  fetching,
  memory,
  saves,
  editor,
  'editor-symbols': editorSymbols,
  'round-trips': roundTrips,
  'large-tarball': largeTarball,
  running,
  linking,
};
const usage = `Usage: npm run bench -- [ROW...] [--quick] [--cpu] [--graphs DIR] [--sources DIR]

  ROW           ${Object.keys(rows).join(', ')} (by default, all)
  --quick       Fewer roots, runs, packages and saves
  --cpu         Show CPU time, ours with the daemon's, which a busy machine disturbs less (Linux)
  --graphs DIR  Read purescript.json and pubgrub-large.json there, in place of two generated graphs
  --sources DIR Fill the packages to fetch with the .mochi files below it, in place of generated ones`;

try {
  const { values, positionals } = readCommandLine();
  const workloads = workloadsIn(values.graphs);
  // A stride of five takes roots of every size, with and without a solution.
  if (values.quick) workloads.ecosystem.roots = workloads.ecosystem.roots.filter((_, index) => index % 5 === 0);
  const sources = values.sources && resolve(process.env.INIT_CWD ?? '.', values.sources);
  const table = new Table(values.cpu ? 'cpuMs' : 'ms');
  for (const name of positionals.length > 0 ? positionals : Object.keys(rows)) {
    await rows[name]({ table, quick: values.quick, sources, ...workloads });
  }
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}`;
  const versions = [`Node ${process.versions.node}`, ...peerVersions()].join(', ');
  console.log(
    `\n${values.cpu ? 'CPU' : 'Wall'} times on ${machine}; ${versions}. The run took ${Math.round(process.uptime())} s.`,
  );
} catch (error) {
  console.error(error);
  process.exitCode = 2;
}
process.exit();

function readCommandLine() {
  const options = {
    quick: { type: 'boolean' },
    cpu: { type: 'boolean' },
    graphs: { type: 'string' },
    sources: { type: 'string' },
  };
  try {
    const parsed = parseArgs({ options, allowPositionals: true });
    if (parsed.positionals.every((name) => Object.hasOwn(rows, name))) return parsed;
  } catch {
    // The usage says what is known.
  }
  console.error(usage);
  process.exit(2);
}

function workloadsIn(folder) {
  if (folder === undefined) {
    return {
      ecosystem: { title: 'A generated ecosystem', ...ecosystem() },
      tangle: { title: 'A generated tangle of 80 packages', ...tangled() },
    };
  }
  const read = (file) => readWorkload(join(resolve(process.env.INIT_CWD ?? '.', folder), file));
  return {
    ecosystem: { title: 'PureScript', ...read('purescript.json') },
    tangle: { title: "pubgrub's large graph", ...read('pubgrub-large.json') },
  };
}
