import type { Output } from '../output/output';
import type { Session } from '../session';
import type { Inputs, ValuesOf } from './inputs';

/** One command: what it takes, what it calls, and how its result reads. */
export interface Verb<I extends Inputs = Inputs, Result = unknown> {
  /** Several words for a sub-verb, such as `audit blobs`. */
  readonly name: string;
  readonly aliases?: readonly string[];
  /** One line, capitalised, with no final period. */
  readonly summary: string;
  /** Further paragraphs for its own `--help`. */
  readonly details?: string;
  /** Command lines, without the leading `mochi pkg`. */
  readonly examples?: readonly string[];
  readonly inputs?: I;
  /** It takes `-p`, and with `many` also `--workspace` and `--exclude`. The daemon finds them in `Workspace.chosen`. */
  readonly members?: 'one' | 'many';
  /** It takes `--dry-run`. */
  readonly changesFiles?: boolean;
  /** It always runs as with `--no-daemon`. */
  readonly inProcess?: boolean;
  /** Gets the result, which is what `--json` prints. */
  call(input: ValuesOf<I>, session: Session): Promise<Result>;
  /** Prints the result for people. */
  render(result: Result, out: Output, input: ValuesOf<I>, session: Session): void;
  /** 1 where the result says no. By default it is 0. */
  exitStatus?(result: Result, input: ValuesOf<I>): number | Promise<number>;
  /** Work that follows the printed result, such as running the compiler or staying attached. It gives the exit status. */
  after?(result: Result, session: Session, input: ValuesOf<I>): Promise<number>;
}

/** Infers the input and result types within one verb, and then forgets them so that verbs can share a list. */
export function defineVerb<Result, I extends Inputs = Record<never, never>>(verb: Verb<I, Result>): Verb {
  return verb as Verb;
}
