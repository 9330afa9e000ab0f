/** The algorithms that both formats know: each by its CycloneDX name, with its SPDX name and its length in hex digits. */
export const hashAlgorithms: ReadonlyMap<string, { readonly spdx: string; readonly digits: number }> = new Map([
  ['MD5', { spdx: 'md5', digits: 32 }],
  ['SHA-1', { spdx: 'sha1', digits: 40 }],
  ['SHA-256', { spdx: 'sha256', digits: 64 }],
  ['SHA-384', { spdx: 'sha384', digits: 96 }],
  ['SHA-512', { spdx: 'sha512', digits: 128 }],
  ['SHA3-256', { spdx: 'sha3_256', digits: 64 }],
  ['SHA3-384', { spdx: 'sha3_384', digits: 96 }],
  ['SHA3-512', { spdx: 'sha3_512', digits: 128 }],
  ['BLAKE2b-256', { spdx: 'blake2b256', digits: 64 }],
  ['BLAKE2b-384', { spdx: 'blake2b384', digits: 96 }],
  ['BLAKE2b-512', { spdx: 'blake2b512', digits: 128 }],
  ['BLAKE3', { spdx: 'blake3', digits: 64 }],
]);
