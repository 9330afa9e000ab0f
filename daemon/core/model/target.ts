/** What Mochi code can be lowered to. Every package supports `vm3`, the compiler's own machine. */
export const targets = [
  'beam',
  'c',
  'dotnet',
  'jvm',
  'kotlin',
  'python',
  'rust',
  'swift',
  'typescript',
  'vm3',
] as const;

export const platforms = ['linux-arm64', 'linux-x86_64', 'macos-arm64', 'macos-x86_64', 'windows-x86_64'] as const;

export type Target = (typeof targets)[number];
export type Platform = (typeof platforms)[number];

/** What a dependency can be limited to. */
export type Condition = Target | Platform;

export function isTarget(text: string): text is Target {
  return (targets as readonly string[]).includes(text);
}

export function isPlatform(text: string): text is Platform {
  return (platforms as readonly string[]).includes(text);
}

export function isCondition(text: string): text is Condition {
  return isTarget(text) || isPlatform(text);
}

/** The platform nearest to Node's `process.platform` and `process.arch`. */
export function platformOf(os: string, arch: string): Platform {
  if (os === 'win32') return 'windows-x86_64';
  return `${os === 'darwin' ? 'macos' : 'linux'}-${arch === 'arm64' ? 'arm64' : 'x86_64'}`;
}
