// Other ecosystems' packages and registries. This folder is given code that is lowered already, and reads no project.

import type { PackageSection, PublishSettings } from '../../../core/manifest/manifest';
import type { Capability } from '../../../core/model/capability';
import type { Ecosystem } from '../../../core/model/ecosystem';
import type { PackageName } from '../../../core/model/name';
import type { Range } from '../../../core/model/range';
import type { Platform } from '../../../core/model/target';
import type { Version } from '../../../core/model/version';
import type { DriverHost } from './host';

/** All that differs between ecosystems. What one cannot express is thrown as a problem, and never approximated. */
export interface Driver {
  /** The client or protocol that uploads, and the credential that it takes. */
  readonly route: string;
  nameOf(identity: Identity): string;
  versionOf(version: Version): string;
  /** Touches neither the disk nor the network, and gives the same bytes for the same package. */
  build(lowered: Lowered, keys: Pick<DriverHost, 'env' | 'task'>): Promise<Built>;
  /** Checks all that can be checked without changing anything, and gives the upload itself. */
  prepare(built: Built, host: DriverHost): Promise<Upload>;
  has(coordinates: Coordinates, host: DriverHost): Promise<boolean>;
}

export type Upload = () => Promise<Outcome>;
export type Outcome = 'published' | 'already-published';

/** Contents by path, with forward slashes. */
export type Files = ReadonlyMap<string, Uint8Array | string>;

/** What a package's names in other ecosystems are derived from. */
export interface Identity {
  readonly name: PackageName;
  readonly repository?: string;
  readonly publishSettings: ReadonlyMap<Ecosystem, PublishSettings>;
}

/** A package with its code for one target. */
export interface Lowered extends Identity, Pick<PackageSection, 'description' | 'authors' | 'homepage' | 'keywords'> {
  readonly version: Version;
  readonly license?: string;
  readonly code: Files;
  /** The package's own `.mochi` files. */
  readonly sources: Files;
  readonly readme?: { readonly name: string; readonly text: string };
  readonly licenseFiles: Files;
  readonly dependencies: readonly MochiDependency[];
  /** Packages of the ecosystem itself, as the manifest writes them. */
  readonly ffi: readonly string[];
  readonly foreignDependencies: ReadonlyMap<string, string>;
  /** What it and all its dependencies require. */
  readonly capabilities: readonly Capability[];
  /** `mochi-caps.json`. */
  readonly sidecar: string;
  /** CycloneDX, for this target. */
  sbom(requirements: readonly Requirement[]): string;
  /** Of every archive entry. */
  readonly time: Date;
}

export interface MochiDependency extends Identity {
  readonly range: Range;
  /** What the code imports it as, where the manifest renames it with `package`. */
  readonly alias?: string;
  /** Absent means all. */
  readonly platforms?: readonly Platform[];
}

export interface Coordinates {
  readonly name: string;
  readonly version: string;
  readonly settings: PublishSettings;
}

/** A dependency as its ecosystem spells it. */
export interface Requirement {
  readonly name: string;
  readonly range: string;
  /** Absent for a package of the ecosystem itself. */
  readonly mochi?: MochiDependency;
}

export interface Built extends Coordinates {
  readonly requirements: readonly Requirement[];
  readonly artifacts: readonly [Artifact, ...Artifact[]];
  /** What the first artifact holds, for a client that takes a folder and for comparing with what is published. */
  readonly contents: Files;
  readonly lowered: Lowered;
}

export interface Artifact {
  readonly file: string;
  readonly bytes: Uint8Array;
}

export function settingsOf({ publishSettings }: Identity, ecosystem: Ecosystem): PublishSettings {
  return publishSettings.get(ecosystem) ?? {};
}
