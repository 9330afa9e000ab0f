import type { CodeTable } from './code-table';

export const auditingCodes = {
  M057_SBOM_E001: [1, 'a CycloneDX document is not valid'],
  M057_SBOM_E002: [1, 'an SPDX document is not valid'],
  M057_SBOM_E003: [1, 'an SBOM does not agree with what it describes'],
  M057_SBOM_E004: [1, 'a package URL is malformed'],
  M057_SBOM_E005: [2, 'the file is not an SBOM that mochid reads'],
  M057_SBOM_E006: [1, 'the package holds no SBOM'],
  M057_ADV_E001: [1, 'an advisory affects a locked package'],
  M057_ADV_E002: [2, 'the advisory feed cannot be had'],
  M057_ADV_E003: [2, 'an advisory is malformed'],
} as const satisfies CodeTable;
