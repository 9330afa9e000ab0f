// The keys of each table. Readers warn of any other, and the editor completes from them.

import type { Ecosystem } from '../model/ecosystem';

export const dependencyTables = {
  dependencies: 'normal',
  'dev-dependencies': 'dev',
  'build-dependencies': 'build',
} as const;

const dependencyTableKeys = Object.keys(dependencyTables);

/** The keys of `[package]` that `[workspace.package]` may hold. */
export const inheritableKeys = [
  'version',
  'edition',
  'mochi',
  'min-mochi-version',
  'description',
  'license',
  'authors',
  'repository',
  'homepage',
  'keywords',
  'categories',
  'readme',
  'include',
  'exclude',
  'publish',
  'semver-check',
  'maintenance',
  'maintenance-since',
] as const;

export const schema = {
  top: [
    'mochi-manifest',
    'package',
    ...dependencyTableKeys,
    'features',
    'targets',
    'capabilities',
    'provenance',
    'workspace',
    'registry',
  ],
  package: ['name', ...inheritableKeys, 'metadata'],
  dependency: [
    'version',
    'package',
    'workspace',
    'path',
    'git',
    'registry',
    'branch',
    'tag',
    'rev',
    'features',
    'default-features',
    'optional',
    'capabilities',
    'targets',
  ],
  targets: ['supports', 'defaults', 'overrides', 'publish'],
  target: ['entrypoint', 'ffi', 'overrides', 'prebuilt', ...dependencyTableKeys],
  platform: dependencyTableKeys,
  targetOverride: ['dependencies', 'ffi'],
  capabilities: ['required', 'optional', 'allowed', 'exceptions', 'optional_features'],
  provenance: [
    'publisher',
    'repository',
    'workflow',
    'source-date',
    'sigstore_bundle',
    'oidc_issuer',
    'oidc_subject',
    'build_timestamp',
    'source_commit',
    'build_tool',
  ],
  workspace: [
    'members',
    'exclude',
    'package',
    'dependencies',
    'targets',
    'default-target',
    'overrides',
    'allow-multi-version',
    'min-release-age',
    'min-release-age-exclude',
    'resolver',
    'vendor',
    'audit',
    'metadata',
  ],
  audit: ['ignore', 'ignore-reasons'],
  registry: ['default', 'fallback', 'alternate'],
  alternate: ['name', 'url', 'blobs', 'priority', 'scopes', 'mirrors'],
} as const satisfies Record<string, readonly string[]>;

const everyEcosystemKeys = ['name', 'skip', 'dependency-names'];

export const publishKeys: Readonly<Record<Ecosystem, readonly string[]>> = {
  npm: everyEcosystemKeys,
  jsr: everyEcosystemKeys,
  pypi: everyEcosystemKeys,
  maven: everyEcosystemKeys,
  kotlin: everyEcosystemKeys,
  nuget: [...everyEcosystemKeys, 'framework', 'user'],
  crates: [...everyEcosystemKeys, 'registry'],
  hex: everyEcosystemKeys,
  swiftpm: [...everyEcosystemKeys, 'git'],
};

/** How many keys of a path lead to a table of Mochi dependencies, if they do. The next key is then a package's name. */
export function dependencyDepth([first, second, third]: readonly (string | number)[]): number | undefined {
  const isTableKey = (key: unknown): boolean => dependencyTableKeys.includes(String(key));
  if (isTableKey(first)) return 1;
  if (first === 'workspace' && (second === 'dependencies' || second === 'overrides')) return 2;
  return first === 'targets' && second !== 'overrides' && isTableKey(third) ? 3 : undefined;
}
