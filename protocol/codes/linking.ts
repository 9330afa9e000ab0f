import type { CodeTable } from './code-table';

export const linkingCodes = {
  M057_RESOLVE_E001: [2, 'an import specifier is ambiguous'],
} as const satisfies CodeTable;
