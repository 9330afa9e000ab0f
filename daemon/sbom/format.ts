import type { SbomFormat } from '../../protocol/methods/sbom';
import { bundledPaths, type Sbom } from './sbom';
import { cycloneDxOf } from './write-cyclonedx';
import { spdxOf } from './write-spdx';

export function formatSbom(sbom: Sbom, format: SbomFormat): string {
  return `${JSON.stringify(format === 'spdx' ? spdxOf(sbom) : cycloneDxOf(sbom), null, 2)}\n`;
}

/** Both formats, by their paths in a tarball. */
export function bundledFiles(sbom: Sbom): Map<string, string> {
  return new Map([
    [bundledPaths.cyclonedx, formatSbom(sbom, 'cyclonedx')],
    [bundledPaths.spdx, formatSbom(sbom, 'spdx')],
  ]);
}
