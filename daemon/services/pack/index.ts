// What other services may use of this one.

export { choosePackageFiles, type PackingRules } from './files/choose-files';
export { inheritedReadme } from './inherited-readme';
export { memberToPack, outputPath, packMember, unlockedWarning } from './pack';
export { type RegistrySpelling, standaloneManifest } from './standalone-manifest';
