import * as v from 'valibot';
import { groupBy, sortedUnique } from '../model/collections';
import { isLicenseExpression } from '../model/license';
import { hashAlgorithms } from './hash-algorithms';
import { checked, DocumentFault, epoch, listOf, otherKeys, type Reading, time } from './reading';
import { type Component, timestampOf } from './sbom';

const text = v.optional(v.string());

const componentTypes = [
  'application',
  'container',
  'cryptographic-asset',
  'data',
  'device',
  'device-driver',
  'file',
  'firmware',
  'framework',
  'library',
  'machine-learning-model',
  'operating-system',
  'platform',
];

const componentSchema = v.looseObject({
  type: v.picklist(componentTypes, 'expected a type of component, such as `library`'),
  'bom-ref': text,
  supplier: v.optional(v.object({ name: text })),
  group: text,
  name: v.string(),
  version: text,
  description: text,
  hashes: listOf(v.object({ alg: v.picklist([...hashAlgorithms.keys()]), content: v.string() })),
  licenses: listOf(v.object({ expression: text, license: v.optional(v.object({ id: text, name: text })) })),
  purl: text,
  properties: listOf(v.object({ name: v.string(), value: v.optional(v.string(), '') })),
  components: listOf(v.unknown()),
});

const documentSchema = v.looseObject({
  $schema: text,
  bomFormat: v.literal('CycloneDX'),
  specVersion: v.pipe(v.string(), v.regex(/^1\.[2-6]$/, 'mochid reads 1.2 to 1.6')),
  serialNumber: v.optional(v.pipe(v.string(), v.regex(/^urn:uuid:[\da-f-]{36}$/, 'expected a `urn:uuid:`'))),
  version: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1))),
  metadata: v.optional(v.object({ timestamp: v.optional(time), component: v.optional(v.unknown()) }), {}),
  components: listOf(v.unknown()),
  dependencies: listOf(v.object({ ref: v.string(), dependsOn: listOf(v.string()) })),
});

export function readCycloneDx(value: object): Reading {
  const document = checked(documentSchema, value, '');
  const { metadata } = document;
  const edges = groupBy(document.dependencies, ({ ref }) => ref);
  const leftOut = otherKeys(document, documentSchema);
  const unread = [
    { value: metadata.component ?? { type: 'library', name: 'unnamed' }, where: 'metadata.component' },
    ...document.components.map((value, index) => ({ value, where: `components.${index}` })),
  ];
  const all: Component[] = [];
  for (const { value, where } of unread) {
    const written = checked(componentSchema, value, where);
    for (const [index, value] of written.components.entries()) {
      unread.push({ value, where: `${where}.components.${index}` });
    }
    leftOut.push(...otherKeys(written, componentSchema), ...(written.type === 'library' ? [] : ['type']));
    const ref = written['bom-ref'] ?? where;
    all.push({ ...componentOf(written), ref, dependsOn: edges.get(ref)?.flatMap(({ dependsOn }) => dependsOn) ?? [] });
  }

  const refs = new Set(all.map(({ ref }) => ref));
  const stray = [...edges.keys()].find((ref) => !refs.has(ref));
  // A service may have dependencies too.
  if (stray !== undefined && !('daemon' in document)) {
    throw new DocumentFault(`\`dependencies\` speaks of \`${stray}\`, which is no component`);
  }
  const known = (component: Component): Component =>
    'daemon' in document ? { ...component, dependsOn: component.dependsOn.filter((ref) => refs.has(ref)) } : component;
  const [root, ...components] = all.map(known) as [Component, ...Component[]];
  const created = timestampOf(Date.parse(metadata.timestamp ?? epoch));
  return { format: 'cyclonedx', document: value, sbom: { created, root, components }, leftOut: sortedUnique(leftOut) };
}

function componentOf(written: v.InferOutput<typeof componentSchema>): Omit<Component, 'ref' | 'dependsOn'> {
  const { group, name, version, purl, description, supplier, hashes, licenses, properties } = written;
  const terms = licenses.flatMap(({ expression, license }) => expression ?? license?.id ?? license?.name ?? []);
  return {
    name: group ? `${group}/${name}` : name,
    version,
    purl,
    description,
    supplier: supplier?.name,
    license: terms.length > 0 ? terms.join(terms.every(isLicenseExpression) ? ' AND ' : ', ') : undefined,
    hashes: hashes.map(({ alg, content }) => ({ algorithm: alg, hex: content })),
    properties,
  };
}
