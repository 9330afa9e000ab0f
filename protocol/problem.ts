import type { Code } from './codes';
import { maskSecrets } from './mask-secrets';

/** The one error shape. The CLI prints it, `--json` holds it, and the editor draws it as a diagnostic. */
export interface Problem extends Warning {
  readonly code: Code;
  /** Further places that share the blame, such as each manifest line of a conflict. */
  readonly related?: readonly Warning[];
  readonly fixes?: readonly Fix[];
}

export interface Warning extends Partial<Place> {
  /** A lowercase phrase with no final period and literals in backticks. Further lines add detail. */
  readonly message: string;
  /** The next step. */
  readonly hint?: string;
}

/** Spread one into a problem or a warning to point at a piece of a file. */
export interface Place {
  readonly location: Location;
  readonly excerpt?: Excerpt;
}

/** The file is absolute. Lines and columns count from 1, columns in UTF-16 code units. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** The line that a location points into, and how many columns from there are at fault. */
export interface Excerpt {
  readonly text: string;
  readonly width: number;
}

/** A change to the manifests with which solving has succeeded. */
export interface Fix {
  readonly kind: FixKind;
  readonly title: string;
  readonly diff: string;
  /** The user's lines that it would break, where the releases' files are at hand. */
  readonly breaks?: readonly BrokenLine[];
}

export interface BrokenLine extends Location {
  /** As `api` names it. */
  readonly item: string;
  readonly reason: string;
  /** It may break: nothing shows that it does not. */
  readonly unjudged?: boolean;
}

export type FixKind =
  | 'relax-range'
  | 'allow-multi-version'
  | 'swap-target'
  | 'add-capability'
  | 'upgrade-mochi'
  | 'allow-young-release'
  | 'remove-dependency';

/** A failure that the user can act on. Bugs stay plain `Error`s. */
export class ProblemError extends Error {
  readonly problem: Problem;

  constructor(problem: Problem, options?: ErrorOptions) {
    const masked = withoutSecrets(problem);
    super(masked.message, options);
    this.name = 'ProblemError';
    this.problem = masked;
  }
}

export function withoutSecrets<T extends Warning>(report: T): T {
  return JSON.parse(JSON.stringify(report), (_key, value: unknown) =>
    typeof value === 'string' ? maskSecrets(value) : value,
  ) as T;
}
