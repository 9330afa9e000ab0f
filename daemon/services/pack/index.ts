// What other services may use of this one.

export { memberToPack, outputPath, packMember, unlockedWarning } from './pack';
export { type RegistrySpelling, standaloneManifest } from './standalone-manifest';
