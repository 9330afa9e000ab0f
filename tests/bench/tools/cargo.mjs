import { dirname, join } from 'node:path';
import { stringify } from 'smol-toml';
import { peer } from '../harness/peers.mjs';
import { newFolder, remove, writeFiles } from '../harness/scratch.mjs';
import { timeCommand } from '../harness/timing.mjs';
import { digestOf } from '../workloads/archives.mjs';
import { checkAnswer } from '../workloads/graph.mjs';
import { lockedIn } from './lock-file.mjs';

/** Gives a function that times `cargo generate-lockfile` for a root, on a local registry of the graph. */
export function cargoSolver(graph) {
  const registry = newFolder('crates', Object.fromEntries([...graph].map(indexFileOf)));
  const source = { 'crates-io': { 'replace-with': 'local' }, local: { 'local-registry': registry } };
  const config = stringify({ source, cache: { 'auto-clean-frequency': 'never' } });
  const env = {
    CARGO_HOME: newFolder('cargo', { 'config.toml': config }),
    RUSTC: join(dirname(peer('cargo')), 'rustc'),
  };
  // With a `target` folder, cargo remembers what `rustc` said of itself.
  const cwd = newFolder('crate', { 'src/lib.rs': '', 'target/.keep': '' });

  return async (root) => {
    const manifest = { package: { name: 'app', version: '1.0.0', edition: '2021' }, dependencies: root.dependencies };
    remove(writeFiles(cwd, { 'Cargo.toml': stringify(manifest) }), 'Cargo.lock');
    const words = [peer('cargo'), 'generate-lockfile', '--offline', '--quiet'];
    const run = await timeCommand(words, { cwd, env, statuses: [0, 101] });
    if (run.status !== 0 && !/failed to select a version|no matching package/.test(run.printed))
      throw new Error(run.printed);
    checkAnswer('cargo', graph, root, lockedIn(cwd, 'Cargo.lock'));
    return run;
  };
}

/** `links` allows only one version of a name, which is our rule and uv's. */
function indexFileOf([name, releases]) {
  const folder = ['1', '2', `3/${name[0]}`][name.length - 1] ?? `${name.slice(0, 2)}/${name.slice(2, 4)}`;
  const plain = { features: [], optional: false, default_features: true, target: null, kind: 'normal' };
  const lines = releases.map(({ v, d }) => {
    const deps = Object.entries(d).map(([needed, req]) => ({ name: needed, req, ...plain }));
    const cksum = digestOf('sha256', name + v);
    return `${JSON.stringify({ name, vers: v, deps, cksum, features: {}, yanked: false, links: name })}\n`;
  });
  return [`index/${folder}/${name}`, lines.join('')];
}
