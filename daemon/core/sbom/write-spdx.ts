import { sortedUnique } from '../model/collections';
import { isLicenseExpression } from '../model/license';
import { hashAlgorithms } from './hash-algorithms';
import { type Component, type Sbom, serialOf, toolName } from './sbom';

const spdxContext = 'https://spdx.org/rdf/3.0.1/spdx-context.jsonld';

interface Element {
  readonly type: string;
  readonly spdxId: string;
  readonly [property: string]: unknown;
}

/** Makes an element's IRI from its kind and whatever tells it from others of that kind. */
type Naming = (...parts: string[]) => string;

const creationInfo = '_:creation';

/** SPDX 3.0.1, as JSON-LD. */
export function spdxOf(sbom: Sbom): object {
  const serial = serialOf(sbom);
  const iri: Naming = (...parts) => `${serial}#${parts.map(encodeURIComponent).join('/')}`;
  const all = [sbom.root, ...sbom.components];
  const contents = [
    ...all.flatMap((component) => elementsOf(component, iri)),
    ...sortedUnique(all.flatMap(({ license }) => license ?? [])).map((license) => licenseOf(license, iri)),
    ...sortedUnique(all.flatMap(({ supplier }) => supplier ?? [])).map((name) =>
      element('Agent', iri('supplier', name), { name }),
    ),
  ];
  const tool = element('SoftwareAgent', iri('tool'), { name: toolName });
  const bom = element('software_Sbom', iri('sbom'), {
    software_sbomType: ['source'],
    rootElement: [iri('package', sbom.root.ref)],
    element: contents.map(({ spdxId }) => spdxId),
  });
  const document = element('SpdxDocument', iri('document'), {
    name: sbom.root.ref,
    profileConformance: ['core', 'software', 'simpleLicensing'],
    rootElement: [bom.spdxId],
    element: [tool, bom, ...contents].map(({ spdxId }) => spdxId),
  });
  const creation = {
    type: 'CreationInfo',
    '@id': creationInfo,
    specVersion: '3.0.1',
    created: sbom.created,
    createdBy: [tool.spdxId],
  };
  return { '@context': spdxContext, '@graph': [creation, tool, document, bom, ...contents] };
}

function elementsOf(component: Component, iri: Naming): Element[] {
  const { ref, name, version, purl, description, supplier, license, hashes, properties, dependsOn } = component;
  const self = iri('package', ref);
  const relationship = (relationshipType: string, to: string[]): Element[] =>
    to.length > 0 ? [element('Relationship', iri(relationshipType, ref), { from: self, relationshipType, to })] : [];
  const verifiedUsing = hashes.map(({ algorithm, hex }) => ({
    type: 'Hash',
    algorithm: hashAlgorithms.get(algorithm)?.spdx,
    hashValue: hex,
  }));
  return [
    element('software_Package', self, {
      name,
      software_packageVersion: version,
      software_packageUrl: purl,
      software_primaryPurpose: 'library',
      description,
      suppliedBy: supplier === undefined ? undefined : iri('supplier', supplier),
      verifiedUsing: hashes.length > 0 ? verifiedUsing : undefined,
    }),
    ...relationship(
      'dependsOn',
      dependsOn.map((other) => iri('package', other)),
    ),
    ...relationship('hasDeclaredLicense', license === undefined ? [] : [iri('license', license)]),
    ...properties.map(({ name, value }, index) =>
      element('Annotation', iri('annotation', ref, `${index}`), {
        annotationType: 'other',
        subject: self,
        statement: `${name}=${value}`,
      }),
    ),
  ];
}

function licenseOf(license: string, iri: Naming): Element {
  const id = iri('license', license);
  return isLicenseExpression(license)
    ? element('simplelicensing_LicenseExpression', id, { simplelicensing_licenseExpression: license })
    : element('simplelicensing_SimpleLicensingText', id, { simplelicensing_licenseText: license });
}

function element(type: string, spdxId: string, properties: object): Element {
  return { type, spdxId, creationInfo, ...properties };
}
