import type { CodeTable } from './code-table';

export const storeCodes = {
  M057_BLOB_E001: [1, 'a tarball does not match its hash'],
  M057_BLOB_E003: [2, 'a tarball holds an entry that is not safe to unpack'],
  M057_BLOB_E004: [2, 'a file in a tarball is too large'],
  M057_BLOB_E005: [2, 'a tarball is over a size limit'],
  M057_BLOB_E006: [1, 'the vendor folder differs from the lock'],
  M057_BLOB_E008: [2, 'a tarball is malformed'],
  M057_BLOB_E009: [1, 'the manifest in a tarball disagrees with the index or the lock'],
  M057_CAP_E005: [1, 'the capabilities in a tarball differ from those that were accepted'],
  M057_CACHE_E003: [1, 'the store is damaged'],
  M057_OFFLINE_E001: [2, 'something needed is not available offline'],
  M057_OFFLINE_E003: [2, 'the command is refused while `MOCHI_OFFLINE` is `hard`'],
  M057_VENDOR_E001: [1, 'the vendor folder lacks a locked package'],
  M057_VENDOR_E002: [2, 'the folder is not a usable vendor folder'],
  M057_PUB_E002: [2, 'a file cannot go into a tarball'],
  M057_PUB_E003: [2, 'a file pattern leaves the package'],
  M057_PUB_E004: [1, 'the version is already published with other content'],
  M057_PUB_E005: [2, 'the manifest cannot be published'],
  M057_REPRO_E002: [1, 'two builds of a tarball differ'],
  M057_REPRO_E005: [2, '`SOURCE_DATE_EPOCH` is not a time'],
} as const satisfies CodeTable;
