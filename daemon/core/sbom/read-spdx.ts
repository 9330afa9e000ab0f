import * as v from 'valibot';
import { groupBy, sortedUnique } from '../model/collections';
import { hashAlgorithms } from './hash-algorithms';
import { checked, DocumentFault, listOf, otherKeys, type Reading, time } from './reading';
import { type Component, type Property, timestampOf } from './sbom';

const text = v.optional(v.string());

const documentSchema = v.object({
  '@context': v.pipe(v.string(), v.regex(/^https:\/\/spdx\.org\/rdf\/3\.0\.\d+\//, 'mochid reads SPDX 3.0')),
  '@graph': v.array(v.looseObject({ type: v.string(), spdxId: text })),
});

const element = { type: v.string(), spdxId: v.string(), creationInfo: v.union([v.string(), v.object({})]) };
const collection = v.object({ ...element, rootElement: listOf(v.string()) });
const agent = v.object({ ...element, name: text });

const schemas = {
  CreationInfo: v.object({ specVersion: v.string(), created: time, createdBy: v.array(v.unknown()) }),
  SpdxDocument: collection,
  software_Sbom: collection,
  Agent: agent,
  Organization: agent,
  Person: agent,
  SoftwareAgent: agent,
  Tool: agent,
  software_Package: v.looseObject({
    ...element,
    name: v.string(),
    software_packageVersion: text,
    software_packageUrl: text,
    software_primaryPurpose: text,
    description: text,
    suppliedBy: text,
    verifiedUsing: listOf(v.object({ type: v.string(), algorithm: text, hashValue: text })),
  }),
  Relationship: v.object({ ...element, from: v.string(), relationshipType: v.string(), to: v.array(v.string()) }),
  Annotation: v.object({ ...element, subject: v.string(), statement: v.optional(v.string(), '') }),
  simplelicensing_LicenseExpression: v.object({ ...element, simplelicensing_licenseExpression: v.string() }),
  simplelicensing_SimpleLicensingText: v.object({ ...element, simplelicensing_licenseText: v.string() }),
};

type Kind = keyof typeof schemas;
type Node<K extends Kind> = v.InferOutput<(typeof schemas)[K]>;

const agentKinds = ['Agent', 'Organization', 'Person', 'SoftwareAgent'] as const;
const relationshipsRead = ['dependsOn', 'hasDeclaredLicense'];
const algorithmsBySpdxName = new Map([...hashAlgorithms].map(([name, { spdx }]) => [spdx, name]));

export function readSpdx(value: object): Reading {
  const graph = checked(documentSchema, value, '')['@graph'];
  const all = <K extends Kind>(kind: K): Node<K>[] =>
    graph.flatMap((node, index) => (node.type === kind ? [checked(schemas[kind], node, `@graph.${index}`)] : []));

  const packages = all('software_Package');
  const relationships = groupBy(all('Relationship'), ({ from }) => from);
  const annotations = groupBy(all('Annotation'), ({ subject }) => subject);
  const agents = new Map(agentKinds.flatMap(all).map(({ spdxId, name }) => [spdxId, name]));
  const licenses = new Map([
    ...all('simplelicensing_LicenseExpression').map((n) => [n.spdxId, n.simplelicensing_licenseExpression] as const),
    ...all('simplelicensing_SimpleLicensingText').map((n) => [n.spdxId, n.simplelicensing_licenseText] as const),
  ]);
  const leftOut = [
    ...graph.map(({ type }) => type).filter((type) => !Object.hasOwn(schemas, type)),
    ...packages.flatMap((node) => otherKeys(node, schemas.software_Package)),
    ...[...relationships.values()].flat().map(({ relationshipType }) => relationshipType),
  ].filter((name) => !relationshipsRead.includes(name));
  const typeOf = new Map(graph.map(({ spdxId, type }) => [spdxId, type]));

  const componentOf = (node: Node<'software_Package'>): Component => {
    const related = (type: string): string[] =>
      relationships.get(node.spdxId)?.flatMap(({ relationshipType, to }) => (relationshipType === type ? to : [])) ??
      [];
    const hashes = node.verifiedUsing.flatMap(({ type, algorithm: written = type, hashValue }) => {
      const algorithm = type === 'Hash' ? algorithmsBySpdxName.get(written) : undefined;
      if (!algorithm) leftOut.push(written);
      return algorithm ? { algorithm, hex: hashValue ?? '' } : [];
    });
    return {
      ref: refOf(node.spdxId),
      name: node.name,
      version: node.software_packageVersion,
      purl: node.software_packageUrl,
      description: node.description,
      supplier: agents.get(node.suppliedBy ?? ''),
      license: licenses.get(related('hasDeclaredLicense')[0] ?? ''),
      hashes,
      properties: annotations.get(node.spdxId)?.map(({ statement }) => propertyOf(statement)) ?? [],
      dependsOn: related('dependsOn')
        .filter((id) => (typeOf.get(id) ?? 'software_Package') === 'software_Package')
        .map(refOf),
    };
  };

  const rootIds = [...all('software_Sbom'), ...all('SpdxDocument')].flatMap(({ rootElement }) => rootElement);
  const root = packages.find(({ spdxId }) => rootIds.includes(spdxId));
  const [creation] = all('CreationInfo');
  if (!creation) throw new DocumentFault('it has no `CreationInfo`');
  if (!root) throw new DocumentFault('no package is its `rootElement`');
  const sbom = {
    created: timestampOf(Date.parse(creation.created)),
    root: componentOf(root),
    components: packages.filter((node) => node !== root).map(componentOf),
  };
  return { format: 'spdx', document: value, sbom, leftOut: sortedUnique(leftOut) };
}

/** Our own IRIs end in the ref that they were made from. */
function refOf(spdxId: string): string {
  try {
    return decodeURIComponent(/^urn:uuid:[\da-f-]+#package\/(.+)$/.exec(spdxId)?.[1] ?? '') || spdxId;
  } catch {
    return spdxId;
  }
}

function propertyOf(statement: string): Property {
  const [, name = 'comment', value = statement] = /^([^\s=]+)=(.*)$/s.exec(statement) ?? [];
  return { name, value };
}
