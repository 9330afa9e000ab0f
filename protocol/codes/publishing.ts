import type { CodeTable } from './code-table';

export const publishingCodes = {
  M057_PUB_E001: [2, 'the manifest lacks what a published package needs'],
  M057_PUB_E006: [2, 'the registry does not accept the token'],
  M057_PUB_E008: [2, 'the registry did not take the request'],
  M057_PUB_E009: [1, 'the name is reserved, or looks like another'],
  M057_PUB_E010: [2, 'the registry limits the size or the rate of uploads'],
  M057_PUB_E011: [2, 'the package is marked as not for publishing'],
  M057_SIG_E001: [2, 'no identity token can be had'],
  M057_SIG_E002: [2, 'Fulcio gives no certificate'],
  M057_SIG_E003: [2, 'Rekor cannot be used'],
  M057_SIG_E004: [1, 'a signature is missing or does not verify'],
  M057_SIG_E005: [1, 'the transparency log does not confirm a signature'],
  M057_SIG_E006: [1, 'the signer is not the one that is registered or locked'],
  M057_SIG_E007: [1, 'only an owner may make that change'],
  M057_SIG_E008: [2, 'the trust root cannot be used'],
  M057_SIG_E009: [1, "the trust root's repository went back to an older version"],
  M057_REPRO_E003: [1, 'a rebuild differs from the published tarball'],
  M057_REPRO_E004: [2, 'the source of a release cannot be found'],
} as const satisfies CodeTable;
