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
