// What other services may use of this one.

export { localUser } from './admission/actor';
export { type Candidate, earlierCopy, inspectUpload } from './admission/inspect-upload';
export {
  checkAgainstEarlierReleases,
  checkDeprecation,
  deprecationChanges,
  yankChanges,
} from './admission/release-rules';
export { withFolderUpkeep } from './folder-upkeep';
export { listRegistry } from './mirror/list-packages';
export { addReleases } from './storage/folder/add-releases';
export { repairFeed } from './storage/folder/folder-changes';
export { FolderStorage } from './storage/folder/folder-storage';
export { aboutRelease } from './storage/queries';
export { bestHits, searchScore, wordsOf } from './storage/search-ranking';

export const loadAdvisoryRules = (): Promise<typeof import('./admission/advisories')> =>
  import('./admission/advisories');
