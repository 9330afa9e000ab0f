import { isLicenseExpression } from '../model/license';
import { type Component, type Sbom, serialOf, toolName } from './sbom';

/** CycloneDX 1.6. */
export function cycloneDxOf(sbom: Sbom): object {
  const { created, root, components } = sbom;
  return {
    bomFormat: 'CycloneDX',
    specVersion: '1.6',
    serialNumber: serialOf(sbom),
    version: 1,
    metadata: {
      timestamp: created,
      tools: { components: [{ type: 'application', name: toolName }] },
      component: componentOf(root),
    },
    components: components.map(componentOf),
    dependencies: [root, ...components].map(({ ref, dependsOn }) => ({ ref, dependsOn })),
  };
}

function componentOf(component: Component): object {
  const { ref, name, version, purl, description, supplier, license, hashes, properties } = component;
  const [, group, base = name] = /^(@[^/]+)\/(.+)$/.exec(name) ?? [];
  return {
    type: 'library',
    'bom-ref': ref,
    supplier: supplier === undefined ? undefined : { name: supplier },
    group,
    name: base,
    version,
    description,
    hashes: unlessEmpty(hashes.map(({ algorithm, hex }) => ({ alg: algorithm, content: hex }))),
    licenses: license === undefined ? undefined : [licenseOf(license)],
    purl,
    properties: unlessEmpty(properties.map(({ name, value }) => ({ name, value }))),
  };
}

function licenseOf(license: string): object {
  return isLicenseExpression(license) ? { expression: license } : { license: { name: license } };
}

function unlessEmpty<Item>(items: Item[]): Item[] | undefined {
  return items.length > 0 ? items : undefined;
}
