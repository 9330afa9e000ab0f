import { cpSync, readdirSync } from 'node:fs';
import { newFolder, remove } from '../harness/scratch.mjs';
import { serve } from '../harness/server.mjs';
import { interleaved, mapValues } from '../harness/timing.mjs';
import { Daemon, declareUnseen, registryFiles } from '../tools/mochi.mjs';
import { npmInstallers } from '../tools/npm-clients.mjs';
import { uvInstaller } from '../tools/uv.mjs';
import { packagesToFetch } from '../workloads/archives.mjs';

const replyMs = 20;
const everyOne = (graph) => Object.fromEntries([...graph.keys()].map((name) => [name, '^1.0.0']));

/** Installing a locked project: with an empty store, with a full one, and where it is installed already. */
export async function fetching({ table, quick, sources }) {
  const graph = packagesToFetch(200, sources);
  const fileCount = [...graph.values()].reduce((sum, [{ files }]) => sum + Object.keys(files).length, 0);
  const { 'pnpm 10': slowPeer, ...peers } = await npmInstallers(graph, everyOne(graph));
  const { mochid, justStarted } = await mochiInstallers(graph, everyOne(graph));
  if (!quick) Object.assign(peers, { 'pnpm 10': slowPeer, uv: await uvInstaller(graph, everyOne(graph)) });
  const installers = { mochid, ...peers };

  const [stores, copies] = [{}, {}];
  const installing = (start) => (installer, name) => async () => {
    if (start === 'cold') stores[name] = await (installer.emptyStore?.() ?? newFolder('store'));
    if (start !== 'installed') {
      if (copies[name]) remove(copies[name]);
      copies[name] = newFolder('copy');
      cpSync(installer.project, copies[name], { recursive: true });
    }
    Object.assign(installer.site, { delayMs: replyMs, paths: [] });
    const run = await installer.install(copies[name], stores[name]);
    const [files, requests] = [countSources(copies[name]), installer.site.paths.length];
    if (files !== fileCount) throw new Error(`${name} installed ${files} of ${fileCount} files`);
    if (start === 'cold' ? requests < graph.size : requests > 0) throw new Error(`${name} made ${requests} requests`);
    return run;
  };
  const cold = await interleaved(quick ? 3 : 7, mapValues({ ...installers, justStarted }, installing('cold')));
  stores.justStarted.stop();
  const warm = await interleaved(quick ? 5 : 15, mapValues(installers, installing('warm')));
  const installed = await interleaved(quick ? 9 : 31, mapValues(installers, installing('installed')));
  stores.mochid.stop();

  const report = (work, times, peer, most) => {
    table.times(work, times.mochid, peer, times[peer], most);
    for (const name of Object.keys(peers)) if (name !== peer) table.times('', times.mochid, name, times[name]);
  };
  const size = `${graph.size} packages of ${fileCount} ${sources ? 'real' : 'generated'} files`;
  report(`Cold fetch, ${size}, ${replyMs} ms a reply`, cold, 'pnpm', 1);
  table.times('The same as the first request of a daemon', cold.justStarted, 'pnpm', cold.pnpm);
  report('A warm store, into a new project', warm, 'bun', 1.5);
  report('Nothing to do', installed, 'bun', 1);
}

/** Our store is a daemon's home. `mochid` keeps its daemon and has every cache emptied; `justStarted` gets a new one. */
async function mochiInstallers(graph, dependencies) {
  const site = await serve(await registryFiles(graph));
  const start = () => Daemon.start({ MOCHI_REGISTRY: site.url });
  const project = declareUnseen(newFolder('app'), dependencies);
  const resident = await start();
  await resident.call('resolve', project);
  const common = {
    site,
    project,
    install: (cwd, daemon) => daemon.timeCommand(['fetch', '--locked', '--quiet'], { cwd }),
  };
  const emptied = () => {
    resident.json('cache', 'clean');
    // As for the peers, not even the folders are left.
    remove(resident.env.MOCHI_HOME, 'store');
    return resident;
  };
  let latest;
  const restarted = async () => {
    latest?.stop();
    latest = await start();
    return latest;
  };
  return { mochid: { ...common, emptyStore: emptied }, justStarted: { ...common, emptyStore: restarted } };
}

function countSources(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true }).filter(({ name }) => /^part\d/.test(name))
    .length;
}
