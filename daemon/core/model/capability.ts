import { sortedUnique } from './collections';

export const capabilities = [
  'clock',
  'env',
  'ffi',
  'fs.read',
  'fs.write',
  'net.dial',
  'net.listen',
  'proc.spawn',
  'random',
] as const;

export type Capability = (typeof capabilities)[number];

export function isCapability(text: string): text is Capability {
  return (capabilities as readonly string[]).includes(text);
}

/** What Deno has to be allowed, by the names that follow its `--allow-`. */
export function denoPermissionsOf(required: readonly Capability[]): string[] {
  return sortedUnique(required.flatMap((capability) => denoPermissions[capability] ?? []));
}

const denoPermissions: Readonly<Record<Capability, string | undefined>> = {
  clock: undefined,
  env: 'env',
  ffi: 'ffi',
  'fs.read': 'read',
  'fs.write': 'write',
  'net.dial': 'net',
  'net.listen': 'net',
  'proc.spawn': 'run',
  random: undefined,
};
