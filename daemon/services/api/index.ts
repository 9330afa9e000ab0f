// What other services may use of this one.

export { withBrokenLines } from './fix-impact';
export { type Reach, readReachability } from './reachability';
export { checkSemver } from './semver-check';
export { UpgradeImpact } from './upgrade-impact';
