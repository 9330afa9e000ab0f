import type { BrokenLine } from '../problem';

/** What moving one dependency does to the project's own code. */
export interface Impact {
  /** Empty where nothing that the project uses has changed. Absent where that could not be found out. */
  readonly breaks?: readonly BrokenLine[];
  /** Why `breaks` is absent. */
  readonly impactUnknown?: string;
}
