import { cpSync, lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { newFolder, remove } from '../harness/scratch.mjs';
import { caFile, serve } from '../harness/server.mjs';
import { interleaved, mapValues, timeCall, timeCommand } from '../harness/timing.mjs';
import { Daemon, declareUnseen, folderRegistry, registryFiles } from '../tools/mochi.mjs';
import { npmInstallers } from '../tools/npm-clients.mjs';
import { uvInstaller } from '../tools/uv.mjs';
import { packagesToFetch } from '../workloads/archives.mjs';

const everyOne = (graph) => Object.fromEntries([...graph.keys()].map((name) => [name, '^1.0.0']));

/** Commands that find nothing to do. */
export async function idle({ table, quick }) {
  const graph = packagesToFetch(500);
  const daemon = await Daemon.start({ MOCHI_REGISTRY: await folderRegistry(graph) });
  const cwd = declareUnseen(newFolder('app'), everyOne(graph));
  await daemon.call('fetch', cwd);
  const paths = readdirSync(join(cwd, '.mochi/deps'), { recursive: true }).map((path) =>
    join(cwd, '.mochi/deps', path),
  );
  const times = await interleaved(quick ? 5 : 31, {
    node: () => timeCommand([process.execPath, '-e', '0']),
    check: () => daemon.timeCommand(['lock', '--check'], { cwd }),
    fetch: () => daemon.timeCommand(['fetch'], { cwd }),
    request: () => timeCall(() => daemon.call('fetch', cwd)),
    looking: () => timeCall(() => paths.map((path) => lstatSync(path))),
  });
  daemon.stop();
  table.times('`lock --check`, 500 packages', times.check, '`node -e 0`', times.node, 1.5);
  table.times('`fetch` with nothing to do, 500 packages', times.fetch, '`node -e 0`', times.node, 1.5);
  table.ratio(
    'The same: the request',
    times.request.ms,
    `\`lstat\` on its ${paths.length} paths`,
    times.looking.ms,
    'ms',
    3,
  );
}

/** Installing a locked project, first with an empty store and then with a full one. */
export async function fetching({ table, quick }) {
  const graph = packagesToFetch(quick ? 100 : 500);
  const installers = {
    mochid: await mochiInstaller(graph, everyOne(graph)),
    ...(await npmInstallers(graph, everyOne(graph))),
    uv: await uvInstaller(graph, everyOne(graph)),
  };
  const stores = {};
  const installing = (isCold) => (installer, name) => async () => {
    if (isCold) stores[name] = await (installer.emptyStore?.() ?? newFolder('store'));
    const cwd = newFolder('copy');
    cpSync(installer.project, cwd, { recursive: true });
    Object.assign(installer.site, { delayMs: 50, paths: [] });
    const run = await installer.install(cwd, stores[name]);
    checkInstalled(name, cwd, graph.size, isCold, installer.site.paths.length);
    remove(cwd);
    return run;
  };
  const cold = await interleaved(quick ? 1 : 3, mapValues(installers, installing(true)));
  const warm = await interleaved(quick ? 1 : 5, mapValues(installers, installing(false)));
  stores.mochid.stop();

  const size = `${graph.size} packages and ${graph.size / 10} MB`;
  table.times(`Cold fetch, ${size}, 50 ms a reply`, cold.mochid, 'pnpm', cold.pnpm, 1);
  for (const name of ['pnpm 10', 'bun', 'uv']) table.times('', cold.mochid, name, cold[name]);
  table.times('The same into a new project, from a warm store', warm.mochid, 'bun', warm.bun, 0.5);
  for (const name of ['pnpm', 'pnpm 10', 'uv']) table.times('', warm.mochid, name, warm[name]);
}

/** Our store is a daemon's home. An empty one has a new daemon, with no index file, connection or optimised code. */
async function mochiInstaller(graph, dependencies) {
  const site = await serve(await registryFiles(graph), { tls: true });
  const start = () => Daemon.start({ MOCHI_REGISTRY: site.url, SSL_CERT_FILE: caFile });
  const project = declareUnseen(newFolder('app'), dependencies);
  let daemon = await start();
  await daemon.call('resolve', project);
  const emptyStore = async () => {
    daemon.stop();
    daemon = await start();
    return daemon;
  };
  return { site, project, emptyStore, install: (cwd) => daemon.timeCommand(['fetch', '--locked', '--quiet'], { cwd }) };
}

function checkInstalled(tool, cwd, packages, isCold, requests) {
  const files = readdirSync(cwd, { recursive: true, withFileTypes: true }).filter(({ name }) => /^part\d/.test(name));
  if (files.length !== packages * 10) throw new Error(`${tool} installed ${files.length} of ${packages * 10} files`);
  if (isCold ? requests < packages : requests > 0) throw new Error(`${tool} made ${requests} requests`);
}
