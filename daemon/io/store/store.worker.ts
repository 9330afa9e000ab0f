import { parentPort } from 'node:worker_threads';
import { serveJobs } from '../platform/thread-pool';
import { storeJobs } from './jobs';

if (parentPort) serveJobs(parentPort, storeJobs);
