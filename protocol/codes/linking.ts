import type { CodeTable } from './code-table';

export const linkingCodes = {
  M057_RESOLVE_E001: [2, 'an import specifier is malformed or ambiguous'],
  M057_RESOLVE_E003: [1, 'the version in an import disagrees with the manifest or the lock'],
  M057_RESOLVE_E004: [1, 'an imported package is not declared'],
  M057_LINK_E001: [2, 'a Mochi file does not parse'],
  M057_LINK_E002: [2, 'an imported file or an entry file does not exist'],
  M057_LINK_E003: [1, 'modules import each other in a loop'],
  M057_LINK_E004: [1, 'a module does not export what is used of it'],
  M057_LINK_E005: [1, 'an import leaves its package'],
  M057_LINK_E006: [1, 'the name of an import is taken, or is used as a value'],
  M057_LINK_E007: [1, 'an imported module returns at its top level'],
  M057_LINK_E008: [1, 'an override lacks an export of the file that it replaces'],
  M057_LINK_E009: [1, 'a package does not support the target'],
  M057_LINK_E010: [1, 'a dependency is never imported'],
  M057_COMPILER_E001: [2, 'the Mochi compiler cannot be found or started'],
  M057_CAP_E002: [1, 'a patch release added a capability'],
  M057_CAP_E006: [1, 'source code uses a capability that its package does not declare'],
  M057_CAP_E007: [1, 'a release changed in a suspicious way'],
} as const satisfies CodeTable;
