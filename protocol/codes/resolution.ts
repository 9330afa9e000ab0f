import type { CodeTable } from './code-table';

export const resolutionCodes = {
  M057_SOLVER_E001: [2, 'the solver ran out of time'],
  M057_SOLVER_E002: [1, 'no set of versions meets every requirement'],
} as const satisfies CodeTable;
