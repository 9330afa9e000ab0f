import { newFolder, remove } from '../harness/scratch.mjs';
import { caFile, serve } from '../harness/server.mjs';
import { interleaved } from '../harness/timing.mjs';
import { lockedIn } from '../tools/lock-file.mjs';
import { Daemon, declareUnseen, registryFiles } from '../tools/mochi.mjs';
import { newestOf } from '../workloads/graph.mjs';

const delayMs = 50;
const wantedSize = 100;

/** A first lock of one package and all below it, over a slow network. */
export async function roundTrips({ table, ecosystem: { graph }, quick }) {
  const needs = new Map([...graph.keys()].map((name) => [name, newestOf(graph, name).d]));
  const distance = (name) => Math.abs(levelsBelow(name, (each) => needs.get(each)).flat().length - wantedSize);
  const [[top]] = [...graph.keys()].map((name) => [name, distance(name)]).sort((a, b) => a[1] - b[1]);
  const files = await registryFiles(graph);
  const daemon = await Daemon.start({ SSL_CERT_FILE: caFile });

  for (const [protocol, tls] of Object.entries({ 'HTTP/2': true, 'HTTP/1.1': false })) {
    // Each run has a new port, so that no file or connection is remembered for it.
    const locking = (delayMs) => async () => lockTwice(daemon, await serve(files, { tls, delayMs }), top);
    const { instant, slow } = await interleaved(quick ? 1 : 3, { instant: locking(0), slow: locking(delayMs) });
    const work = `A first lock of ${slow.size} packages, ${slow.depth} levels deep, over ${protocol}`;
    table.times(`${work}, ${delayMs} ms a reply`, slow, 'no delay', instant);
    table.figure('Its requests', slow.requests, '', slow.files);
    // Eight connections carry eight files a round, however the graph is shaped.
    table.figure(
      'Its round trips, one after another',
      slow.rounds,
      '',
      2 * slow.depth + (tls ? 0 : Math.ceil(slow.files / 64)),
    );
    table.figure('Requests of the next lock', slow.warmRequests, '', 0);
  }
  daemon.stop();
}

async function lockTwice(daemon, site, top) {
  const cwd = declareUnseen(newFolder('app'), { [top]: '*' });
  const lock = () => daemon.timeCommand(['lock', '--registry', site.url], { cwd });
  const cold = { ...(await lock()), requests: site.paths.length, files: new Set(site.paths).size, rounds: site.rounds };
  remove(cwd, 'mochi.lock');
  await lock();

  const edges = new Map(lockedIn(cwd, 'mochi.lock').map(({ name, dependencies = [] }) => [name, dependencies]));
  const levels = levelsBelow(top, (name) => Object.fromEntries(edges.get(name).map((id) => id.split('@'))));
  return { ...cold, warmRequests: site.paths.length - cold.requests, size: edges.size, depth: levels.length };
}

/** `needsOf` gives an object whose keys are names. */
function levelsBelow(top, needsOf) {
  const seen = new Set([top]);
  const levels = [];
  for (let level = [top]; level.length > 0; ) {
    levels.push(level);
    level = level
      .flatMap((name) => Object.keys(needsOf(name) ?? {}))
      .filter((name) => !seen.has(name) && seen.add(name));
  }
  return levels;
}
