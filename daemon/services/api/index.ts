// What other services may use of this one.

export { releaseBefore } from './diff-api';
export { withBrokenLines } from './fix-impact';
export { apiOfTexts } from './package-api';
export { textsOfTarball } from './package-texts';
export { type Reach, readReachability } from './reachability';
export { checkSemver } from './semver-check';
export { UpgradeImpact } from './upgrade-impact';
