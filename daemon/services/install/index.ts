// What other services may use of this one.

export { checkStore } from './check-store';
export { fetchPackages, lockAndInstall } from './fetch';
export { installPackages } from './install';
export { PackageFetcher } from './package-fetcher';
export { needsFetching, packageFolder } from './package-folders';
