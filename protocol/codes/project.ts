import type { CodeTable } from './code-table';

export const projectCodes = {
  M057_MANIFEST_E001: [2, 'the manifest is not valid TOML'],
  M057_MANIFEST_E002: [2, 'a required key is missing'],
  M057_MANIFEST_E003: [2, 'invalid package name'],
  M057_MANIFEST_E004: [2, 'invalid version'],
  M057_MANIFEST_E005: [2, 'invalid licence expression'],
  M057_MANIFEST_E006: [2, 'invalid version range'],
  M057_MANIFEST_E007: [2, 'unknown capability'],
  M057_MANIFEST_E008: [2, 'unknown target'],
  M057_MANIFEST_E009: [2, 'the workspace has no value to inherit'],
  M057_MANIFEST_E010: [2, 'a feature lists something that is not declared'],
  M057_MANIFEST_E011: [2, 'an override file does not exist'],
  M057_MANIFEST_E012: [2, 'unknown top-level key'],
  M057_MANIFEST_E013: [2, 'a value has the wrong type or form'],
  M057_RESOLVE_E002: [2, 'no manifest was found'],
  M057_WORKSPACE_E001: [2, 'two members share a name'],
  M057_WORKSPACE_E003: [2, 'members depend on each other in a loop'],
  M057_WORKSPACE_E004: [2, 'a member pattern leaves the workspace'],
  M057_WORKSPACE_E005: [2, 'a member is itself a workspace root'],
} as const satisfies CodeTable;
