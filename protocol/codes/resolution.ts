import type { CodeTable } from './code-table';

export const resolutionCodes = {
  M057_SOLVER_E001: [2, 'the solver ran out of time'],
  M057_SOLVER_E002: [1, 'no set of versions meets every requirement'],
  M057_SOLVER_E003: [1, 'a package requires a capability that is not allowed'],
  M057_SOLVER_E004: [1, 'a package does not support a target'],
  M057_SOLVER_E005: [1, 'a package does not work with this compiler'],
  M057_SOLVER_E006: [1, 'one name is wanted from two sources'],
  M057_LOCK_E001: [1, 'the lock is missing, or older than the manifest'],
  M057_LOCK_E002: [1, 'the lock is not a solution'],
  M057_LOCK_E003: [2, 'the lock has a newer format'],
  M057_LOCK_E004: [2, 'the lock is malformed'],
  M057_LOCK_E005: [2, 'the lock lacks a required key'],
  M057_LOCK_E006: [1, 'a package gains a capability that is not accepted'],
  M057_LOCK_E007: [1, 'a package has lost or changed its signer'],
  M057_LOCK_E008: [1, 'a locked version has other hashes'],
  M057_LOCK_E009: [1, 'the project does not depend on that package'],
  M057_LOCK_E010: [2, 'a manifest or the lock changed while resolving'],
} as const satisfies CodeTable;
