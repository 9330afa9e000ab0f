// The watches have a thread of their own, and so an event queue that nothing else fills.

import { parentPort, workerData } from 'node:worker_threads';
import type { WatcherReply, WatcherRequest } from './tree-watcher';
import { TreeWatches } from './tree-watches';

const watches = new TreeWatches(String(workerData));

parentPort?.on('message', async (request: WatcherRequest) => {
  if ('roots' in request) return watches.accountFor(request);
  const { id, watch } = request;
  if (watch) for (const tree of watch) watches.add(tree);
  else await watches.catchUp();
  parentPort?.postMessage({ id, lost: watches.takeLost() } satisfies WatcherReply);
});
