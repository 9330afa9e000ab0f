import { idOf, type Lock, type PackageId } from '../lockfile/lock';
import { type SelectedPackage, selectPackages } from '../lockfile/select';
import { compareText, sortedUnique } from '../model/collections';
import type { PackageName } from '../model/name';
import type { Target } from '../model/target';
import { cellsOf, everywhere } from '../model/target-matrix';
import { type Component, type Property, propertyNames, purlOf, type Sbom, timestampOf, valuesOf } from './sbom';

/** What to describe: one member, or all of them under the name of their workspace. */
export type Subject = ({ readonly member: PackageName } | { readonly workspace: string }) & {
  readonly description?: string;
  readonly supplier?: string;
  /** Only what this target needs. */
  readonly target?: Target;
  readonly dev?: boolean;
};

/** What a package says of itself that a lock does not record. */
export interface Declared {
  readonly license?: string;
  readonly optionalCapabilities: readonly string[];
}

export type Declarations = ReadonlyMap<string, Declared>;

/** A package of another ecosystem that an artifact for one target needs. */
export interface ForeignPackage {
  readonly name: string;
  /** Without a version, since a range is all that is known. */
  readonly purl: string;
  readonly range?: string;
}

/** Every feature counts, since whoever uses the package may switch it on. */
export function packagesOf(lock: Lock, subject: Subject): Map<PackageId, SelectedPackage> {
  return selectPackages(lock, {
    members: 'member' in subject ? [subject.member] : undefined,
    cells: subject.target ? cellsOf(subject.target) : everywhere,
    features: 'all',
    dev: subject.dev ?? false,
  });
}

/** `time` is in milliseconds. */
export function sbomOfLock(lock: Lock, subject: Subject, declarations: Declarations, time: number): Sbom {
  const selected = [...packagesOf(lock, subject).values()];
  const all = selected.map((each) => componentOf(each, declarations.get(idOf(each.locked))));
  const members = all.filter((_, index) => selected[index]?.locked.source === 'workspace');
  const name = 'member' in subject ? subject.member : subject.workspace;
  const own = 'member' in subject ? members.find((member) => member.name === name) : undefined;
  const base = own ?? { ref: name, name, hashes: [], properties: [], dependsOn: members.map(({ ref }) => ref) };
  const properties = [
    ...base.properties.filter((property) => property.name !== propertyNames.source),
    ...named(propertyNames.target, [subject.target]),
    ...named(propertyNames.includes, subject.dev ? ['dev-dependencies'] : []),
  ];
  return {
    created: timestampOf(time),
    root: { ...base, description: subject.description, supplier: subject.supplier, properties },
    components: all.filter((component) => component !== own),
  };
}

export function withForeignPackages(sbom: Sbom, packages: readonly ForeignPackage[]): Sbom {
  const added = [...new Map(packages.map((each) => [each.purl, each])).values()]
    .sort((a, b) => compareText(a.purl, b.purl))
    .map(({ name, purl, range }) => ({
      ref: purl,
      name,
      purl,
      hashes: [],
      properties: named('mochi:range', [range]),
      dependsOn: [],
    }));
  const dependsOn = sortedUnique([...sbom.root.dependsOn, ...added.map(({ ref }) => ref)]);
  return { ...sbom, root: { ...sbom.root, dependsOn }, components: [...sbom.components, ...added] };
}

/** With these and the lock beside it, an SBOM can be made again without any registry. */
export function declarationsIn({ components }: Sbom): Declarations {
  return new Map(
    components.map((each) => [
      `${each.name}@${each.version}`,
      { license: each.license, optionalCapabilities: valuesOf(each, propertyNames.optional) },
    ]),
  );
}

function componentOf({ locked, edges }: SelectedPackage, declared: Declared | undefined): Component {
  const { name, version, digests, source } = locked;
  return {
    ref: idOf(locked),
    name,
    version: version.text,
    purl: purlOf(name, version.text),
    license: declared?.license,
    hashes: digests
      ? [
          { algorithm: 'BLAKE3', hex: digests.blake3 },
          { algorithm: 'SHA-256', hex: digests.sha256 },
        ]
      : [],
    properties: [
      ...named(propertyNames.requires, locked.capabilities),
      ...named(propertyNames.optional, declared?.optionalCapabilities ?? []),
      ...named(propertyNames.source, source === 'registry' ? [] : [source]),
      ...named(propertyNames.commit, [locked.gitRev]),
      ...named(propertyNames.signer, [locked.signer]),
    ],
    dependsOn: sortedUnique(edges.map(({ id }) => id)),
  };
}

function named(name: string, values: readonly (string | undefined)[]): Property[] {
  return values.flatMap((value) => (value === undefined ? [] : { name, value }));
}
