// What other services may use of this one.

export { followProject } from './auto-relock';
export { checkWatcher } from './check-watcher';
