import type { CodeTable } from './code-table';

export const registryCodes = {
  M057_INDEX_E001: [2, 'a folder registry cannot be read'],
  M057_INDEX_E002: [2, 'an index line is malformed'],
  M057_INDEX_E004: [2, 'a registry cannot be reached'],
  M057_INDEX_E005: [2, 'a registry keeps limiting the rate of requests'],
  M057_INDEX_E006: [1, 'a mirror differs from its registry'],
  M057_INDEX_E007: [2, 'neither a registry nor its mirrors gave a usable answer'],
  M057_INDEX_E008: [1, 'the registry has no such package'],
  M057_INDEX_E009: [2, 'the registry has removed the package'],
  M057_INDEX_E010: [2, 'a release depends on a source that an index cannot name'],
  M057_BLOB_E002: [2, 'a download keeps failing'],
  M057_BLOB_E007: [2, 'the registry lacks a tarball that its index names'],
  M057_NET_E001: [2, 'a secure connection cannot be set up'],
  M057_NET_E002: [2, 'a server or proxy refuses access'],
  M057_MIRROR_E001: [2, "a registry's packages cannot be listed"],
  M057_SERVE_E001: [2, 'a server cannot start'],
  M057_SERVE_E002: [2, "a registry's database or object store cannot be used"],
  M057_SERVE_E003: [1, 'the target of an import or export holds what its source lacks'],
  M057_CONFIG_E001: [2, 'a user config file or a network setting is malformed'],
  M057_CONFIG_E002: [2, 'a registry address is malformed'],
  M057_CONFIG_E003: [2, 'no registry has that name'],
} as const satisfies CodeTable;
