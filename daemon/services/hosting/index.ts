// What other services may use of this one.

export { type Candidate, earlierCopy, inspectUpload } from './admission/inspect-upload';
export { checkAgainstEarlierReleases, yankChange } from './admission/release-rules';
export { listRegistry } from './mirror/list-packages';
export { addReleases } from './storage/folder/add-releases';
export { repairFeed, storedLines, writeChanges } from './storage/folder/folder-changes';
export { FolderStorage } from './storage/folder/folder-storage';
export { withRegistryLock } from './storage/folder/shared-folder';
export { aboutRelease } from './storage/queries';
export { bestHits, searchScore, wordsOf } from './storage/search-ranking';
