// Loads `registry serve` on both back ends, beside a bare Node file server and nginx. It fails where a goal is missed.
//   node build.mjs && node tests/bench/registry-load.mjs [GRAPH.jsonl] [--packages 100000] [--versions 2]
// With a graph, of one `{"name", "v", "d"}` a line, it compares the servers on that. Unless `--packages` is 0, it then
// compares that many generated packages with 1,000. It needs Debian's wrk and nginx, and tests/outside/cluster/install.sh.

import { statSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { s3Env, sql, startServices } from '../outside/cluster/services.mjs';
import { atExit, newFolder } from './harness/scratch.mjs';
import { Table } from './harness/table.mjs';
import { interleaved, mapValues, timeCall, timeCommand } from './harness/timing.mjs';
import { mochiCommand } from './tools/mochi.mjs';
import { loadOf, startBareServer, startNginx, startRegistry } from './tools/web-servers.mjs';
import { readGraph } from './workloads/graph.mjs';
import { generatedRegistry, registryOf } from './workloads/registries.mjs';

const options = { packages: { type: 'string', default: '100000' }, versions: { type: 'string', default: '2' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const backends = ['folder', 'cluster'];
/** A person notices a tenth of a second; a lock reads its index files many at a time. */
const unnoticedMs = { read: 1, page: 50 };

const services = await startServices();
atExit(services.stop);
const table = new Table();
const total = { requests: 0, errors: 0 };
try {
  if (positionals[0]) await compareServers(await registryOf(readGraph(positionals[0])));
  if (Number(values.packages) > 0) await compareSizes(Number(values.packages), Number(values.versions));
  table.figure(`Errors in ${total.requests} requests`, total.errors, '', 0);
} finally {
  await services.stop();
}
process.exit();

async function compareServers(registry) {
  const ours = await serveBoth(registry, `${registry.names.length} packages`);
  const servers = { ...ours, bare: await startBareServer(registry.folder), nginx: await startNginx(registry.folder) };
  // It takes V8 some ten thousand requests to compile a server's code.
  await race(servers, registry.indexes, { connections: 32, seconds: 5 }, 1);
  const reads = await race(servers, registry.indexes, { connections: 32, seconds: 2 }, 5);
  for (const backend of backends) {
    const work = `Index reads on 32 connections, ${backend}`;
    table.ratio(`${work}: time each`, reads[backend].us, 'bare Node', reads.bare.us, 'µs', 1);
    table.ratio(`${work}: time each`, reads[backend].us, 'nginx', reads.nginx.us, 'µs');
    table.ratio(`${work}: the server's CPU time each`, reads[backend].cpuUs, 'bare Node', reads.bare.cpuUs, 'µs');
    table.ratio(`${work}: p99`, reads[backend].p99, 'bare Node', reads.bare.p99, 'µs');
    table.ratio(`${work}: p99`, reads[backend].p99, 'nginx', reads.nginx.p99, 'µs');
  }
  const others = registry.names.flatMap((name, n) => [registry.blobs[n], `/packages/${name}`, `/_search?q=${name}`]);
  const mixed = await race(ours, [...registry.indexes, ...others], { connections: 8, seconds: 2 }, 1);
  for (const backend of backends) {
    table.figure(
      `Indexes, tarballs, pages and searches on 8 connections, ${backend}: p99`,
      mixed[backend].p99 / 1000,
      'ms',
    );
  }
  await Promise.all(Object.values(servers).map(({ stop }) => stop()));
}

async function compareSizes(packages, versions) {
  const registries = {
    small: await generatedRegistry(1000, versions),
    large: await generatedRegistry(packages, versions),
  };
  const servers = {
    small: await serveBoth(registries.small),
    large: await serveBoth(registries.large, `${packages} packages`),
  };
  const works = [
    ['An index read', unnoticedMs.read, ({ indexes }) => indexes],
    ["A package's page", unnoticedMs.page, ({ names }) => names.map((name) => `/packages/${name}`)],
    ['The home page', unnoticedMs.page, () => ['/']],
    ...Object.keys(registries.small.searches).map((kind) => [
      `A search for ${kind}`,
      unnoticedMs.page,
      ({ searches }) => searches[kind].map((query) => `/_search?q=${encodeURIComponent(query)}`),
    ]),
  ];
  for (const backend of backends) {
    for (const [work, mostMs, pathsOf] of works) {
      const loads = mapValues(registries, (registry) => loadOf(pathsOf(registry), { connections: 1, seconds: 1 }));
      const { small, large } = await interleaved(
        1,
        mapValues(loads, (load, size) => () => counted(load(servers[size][backend]))),
      );
      table.ratio(`${work}, ${packages} packages, ${backend}`, large.p50, '1000 packages', small.p50, 'µs');
      table.figure('… which is longer by', (large.p50 - small.p50) / 1000, 'ms', mostMs);
    }
    const metrics = await (await fetch(`${servers.large[backend].url}/metrics`)).text();
    table.figure(
      `A server's memory by then, ${backend}`,
      /^process_resident_memory_bytes (\d+)/m.exec(metrics)[1] / 1e6,
      'MB',
    );
  }
}

/** With a label, it also tells what it took to get there, and what the registry weighs. */
async function serveBoth(registry, label) {
  const { database, blobs } = await services.newRegistry();
  const env = { ...s3Env(services.s3.url), MOCHI_DATABASE_URL: database, MOCHI_HOME: newFolder('home') };
  const imported = await timeCommand([...mochiCommand, 'registry', 'import', registry.folder, '--blobs', blobs], {
    env,
  });
  const folder = await startRegistry(['--local', registry.folder]);
  // `fetch` would give up after five minutes.
  const surveyed = await timeCall(() => new Promise((resolve) => get(folder.url, resolve)));
  if (label) {
    table.figure(`Importing ${label} with ${registry.versions} versions`, imported.ms / 1000, 's');
    table.figure('The first survey of their folder', surveyed.ms / 1000, 's');
    table.figure('Index files, per version', registry.indexBytes / registry.versions, 'B');
    table.figure('The feed, per version', statSync(join(registry.folder, 'feed.jsonl')).size / registry.versions, 'B');
    const rowsOf = { indexes: [registry.versions, 'version'], summaries: [registry.names.length, 'package'] };
    if (registry.blobs.length > 0) rowsOf.files = [registry.blobs.length, 'tarball'];
    for (const [name, [rows, unit]] of Object.entries(rowsOf)) {
      const [{ bytes }] = await sql(database, `SELECT pg_total_relation_size('${name}') AS bytes`);
      table.figure(`The table \`${name}\` with its indexes, per ${unit}`, bytes / rows, 'B');
    }
  }
  return { folder, cluster: await startRegistry(['--blobs', blobs], env) };
}

function race(servers, paths, settings, rounds) {
  const load = loadOf(paths, settings);
  return interleaved(
    rounds,
    mapValues(servers, (server) => () => counted(load(server))),
  );
}

async function counted(running) {
  const run = await running;
  total.requests += run.requests;
  total.errors += run.errors;
  return run;
}
