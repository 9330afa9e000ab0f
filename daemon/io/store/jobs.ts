// The store's heavy work, which runs on any thread.

import { join } from 'node:path';
import { ThreadPool } from '../platform/thread-pool';
import { addEntry, readEntry } from './entry-files';
import { placeTree } from './link-tree';
import { scanTree } from './tree';

export const storeJobs = { addEntry, readEntry, placeTree, scanTree };

export const storeThreads = new ThreadPool(storeJobs, join(__dirname, 'store.worker.js'));

/** With fewer packages, starting a thread or watching their files costs more than it saves. */
export const manyPackages = 16;
