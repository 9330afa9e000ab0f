import type { CodeTable } from './code-table';

export const registryCodes = {
  M057_INDEX_E001: [2, 'a folder registry cannot be read'],
  M057_INDEX_E002: [2, 'an index line is malformed'],
  M057_INDEX_E008: [1, 'the registry has no such package'],
  M057_BLOB_E007: [2, 'the registry lacks a tarball that its index names'],
} as const satisfies CodeTable;
