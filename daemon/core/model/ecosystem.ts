import type { Target } from './target';

/** Where a package can be published besides a Mochi registry. `kotlin` is Maven Central, for the Kotlin build. */
export const ecosystems = ['npm', 'jsr', 'pypi', 'maven', 'kotlin', 'nuget', 'crates', 'hex', 'swiftpm'] as const;

export type Ecosystem = (typeof ecosystems)[number];

/** The target whose code each one holds. */
export const targetOf: Readonly<Record<Ecosystem, Target>> = {
  npm: 'typescript',
  jsr: 'typescript',
  pypi: 'python',
  maven: 'jvm',
  kotlin: 'kotlin',
  nuget: 'dotnet',
  crates: 'rust',
  hex: 'beam',
  swiftpm: 'swift',
};
