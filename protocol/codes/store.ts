import type { CodeTable } from './code-table';

export const storeCodes = {
  M057_BLOB_E001: [1, 'a tarball does not match its hash'],
  M057_OFFLINE_E001: [2, 'something needed is not available offline'],
} as const satisfies CodeTable;
