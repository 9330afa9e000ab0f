import { ProblemError } from '../../../protocol/problem';

const mebibyte = 1024 * 1024;

export const tarballLimits = {
  packedBytes: { most: 256 * mebibyte, wording: '256 MiB packed' },
  unpackedBytes: { most: 1024 * mebibyte, wording: '1 GiB unpacked' },
  entries: { most: 100_000, wording: '100,000 entries' },
  /** What level 19 uses, and the most that RFC 8878 asks a decoder to support. */
  windowBytes: { most: 8 * mebibyte, wording: '8 MiB for the zstd window' },
  /** The decoder moves its whole window for each, however small. Full ones reach 1 GiB with 8,192. */
  blocks: { most: 100_000, wording: '100,000 zstd blocks' },
} as const;

/** `label` names the package or the file in the refusal. */
export function enforceLimit(limit: keyof typeof tarballLimits, amount: number, label: string): void {
  const { most, wording } = tarballLimits[limit];
  if (amount <= most) return;
  throw new ProblemError({
    code: 'M057_BLOB_E005',
    message: `the tarball of \`${label}\` is over the limit of ${wording}`,
    hint:
      limit === 'windowBytes' || limit === 'blocks'
        ? 'it has to be packed again, with `mochi pkg pack` or at zstd level 19 or lower'
        : 'the package has to leave files out, with `exclude` in `[package]` or a `.mochiignore`',
  });
}
