// A software bill of materials, apart from any format. This folder builds, writes, reads and compares them; it knows
// no disk, network or clock, so the same inputs give the same bytes.

import { createHash } from 'node:crypto';
import { PackageURL } from 'packageurl-js';
import type { SbomFormat } from '../../../protocol/audit/sbom';
import { type PackageName, splitName } from '../model/name';

export interface Sbom {
  /** RFC 3339, in whole seconds and UTC. */
  readonly created: string;
  /** What the document is about. */
  readonly root: Component;
  readonly components: readonly Component[];
}

export interface Component {
  /** Unique in the document. */
  readonly ref: string;
  /** With its scope. */
  readonly name: string;
  readonly version?: string;
  readonly purl?: string;
  readonly description?: string;
  readonly supplier?: string;
  /** An SPDX expression, or else whatever the package calls its licence. */
  readonly license?: string;
  readonly hashes: readonly Hash[];
  readonly properties: readonly Property[];
  /** Refs. */
  readonly dependsOn: readonly string[];
}

export interface Hash {
  /** As CycloneDX spells it. */
  readonly algorithm: string;
  readonly hex: string;
}

export interface Property {
  readonly name: string;
  readonly value: string;
}

export const propertyNames = {
  requires: 'mochi:capability:requires',
  optional: 'mochi:capability:optional',
  source: 'mochi:source',
  commit: 'mochi:commit',
  signer: 'mochi:signer',
  target: 'mochi:target',
  includes: 'mochi:includes',
} as const;

/** Where a tarball keeps each format. */
export const bundledPaths: Readonly<Record<SbomFormat, string>> = {
  cyclonedx: '.mochi-pkg/sbom.cdx.json',
  spdx: '.mochi-pkg/sbom.spdx.json',
};

/** It has no version, so that a later mochid writes the same bytes. */
export const toolName = 'mochid';

/** `pkg:mochi/%40mochi/strings@0.4.7`. */
export function purlOf(name: PackageName, version: string): string {
  const { scope, base } = splitName(name);
  return new PackageURL('mochi', scope && `@${scope}`, base, version, undefined, undefined).toString();
}

export function valuesOf({ properties }: Component, name: string): string[] {
  return properties.filter((property) => property.name === name).map(({ value }) => value);
}

/** A version 8 UUID that stands for the content, so that no two different documents share one. */
export function serialOf({ created, root, components }: Sbom): string {
  const content = [root, ...components].map((each) => [
    [each.name, each.version, each.purl, each.description, each.supplier, each.license],
    each.hashes.map(({ algorithm, hex }) => [algorithm, hex]),
    each.properties.map(({ name, value }) => [name, value]),
    each.dependsOn,
  ]);
  const bytes = createHash('sha256')
    .update(JSON.stringify([created, content]))
    .digest();
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x80, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return `urn:uuid:${bytes.toString('hex', 0, 16).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')}`;
}

export function timestampOf(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace(/\.\d+Z$/, 'Z');
}
