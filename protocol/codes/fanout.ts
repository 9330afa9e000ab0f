import type { CodeTable } from './code-table';

export const fanoutCodes = {
  M057_FAN_E001: [2, "an ecosystem's own client cannot be found"],
  M057_FAN_E002: [2, 'there is no code for a target, or no ecosystem for it'],
  M057_FAN_E004: [1, 'an ecosystem cannot express the package'],
  M057_FAN_E005: [1, 'the version is published already, and is not known to be this content'],
  M057_FAN_E006: [2, 'a credential or an address for an ecosystem is missing or unusable'],
  M057_FAN_E007: [2, "an ecosystem's registry or client failed"],
  M057_FAN_E008: [2, 'another workflow is in the way'],
} as const satisfies CodeTable;
