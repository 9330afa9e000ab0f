// What other services may use of this one.

export { checkStore } from './check-store';
export { fetchPackages, lockAndInstall } from './fetch';
export { installPackages } from './install';
export { type InstallStatus, installStatus } from './install-status';
export { PackageFetcher } from './package-fetcher';
export { contentKey, depsFolderName, needsFetching, packageFolder } from './package-folders';
export { withInstalledRoot } from './rehearse-install';
