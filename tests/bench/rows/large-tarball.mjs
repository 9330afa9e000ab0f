import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { newFolder } from '../harness/scratch.mjs';
import { serve } from '../harness/server.mjs';
import { timeCall } from '../harness/timing.mjs';
import { Daemon, declareUnseen, registryFiles } from '../tools/mochi.mjs';

/** One large download must neither fill the daemon's memory nor hold up its other requests. */
export async function largeTarball({ table, quick }) {
  const megabytes = quick ? 20 : 100;
  // Random base64 packs to three quarters of its size, and every block of it has to be decoded.
  const contents = { small: {}, large: { 'data.txt': randomBytes(megabytes * 1e6).toString('base64') } };
  const graph = new Map(Object.entries(contents).map(([name, files]) => [name, [{ v: '1.0.0', d: {}, files }]]));
  const site = await serve(await registryFiles(graph));
  const daemon = await Daemon.start({ MOCHI_REGISTRY: site.url });
  const fetch = (name) => daemon.call('fetch', declareUnseen(newFolder('app'), { [name]: '1' }));
  await fetch('small');
  // The code that a first fetch loads is compiled in the background, which moves the baseline.
  await sleep(2000);

  const sizes = [await daemon.megabytes()];
  const waits = [];
  let isDone = false;
  const fetching = timeCall(() => fetch('large')).finally(() => (isDone = true));
  while (!isDone) {
    waits.push((await timeCall(async () => sizes.push(await daemon.megabytes()))).ms);
    await sleep(5);
  }
  const { ms } = await fetching;
  daemon.stop();
  table.figure(`Memory that fetching a tarball of ${megabytes} MB adds`, Math.max(...sizes) - sizes[0], 'MB', 32);
  table.ratio("Another request's longest wait meanwhile", Math.max(...waits), 'the fetch', ms, 'ms', 0.1);
}
