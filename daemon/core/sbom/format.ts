import type { SbomFormat } from '../../../protocol/audit/sbom';
import { bundledPaths, type Sbom } from './sbom';
import { cycloneDxOf } from './write-cyclonedx';
import { spdxOf } from './write-spdx';

export function formatSbom(sbom: Sbom, format: SbomFormat): string {
  return textOfDocument(documentOf(sbom, format));
}

export function documentOf(sbom: Sbom, format: SbomFormat): object {
  return format === 'spdx' ? spdxOf(sbom) : cycloneDxOf(sbom);
}

export function textOfDocument(document: object): string {
  return `${JSON.stringify(document, null, 2)}\n`;
}

/** Both formats, by their paths in a tarball. */
export function bundledFiles(sbom: Sbom): Map<string, string> {
  return new Map([
    [bundledPaths.cyclonedx, formatSbom(sbom, 'cyclonedx')],
    [bundledPaths.spdx, formatSbom(sbom, 'spdx')],
  ]);
}
