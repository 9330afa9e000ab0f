// What other services may use of this one.

export { refuseLinksBelow, writeChanged } from './build-folder';
export { undeclaredCapabilities } from './capability-findings';
export { checkSources } from './check-sources';
export { legalFile } from './install-sources';
export { loadLibrary } from './load-library';
export { SourceFiles } from './source-files';
export {
  defaultEntry,
  isolatedSources,
  lockedSources,
  memberSources,
  onDiskOf,
  type PackageOnDisk,
  readInstalled,
  readLent,
} from './source-packages';
export { verifyPackage } from './verify-package';
