import * as v from 'valibot';
import { defineMethod, flag, strings } from '../method';
import type { Program } from './link';

/** Like `run`, it only readies the program. */
export const execMethod = defineMethod('exec', {
  /** `name`, or `name@range`. */
  package: v.string(),
  /** What the user has just agreed to. */
  accept: strings,
  acceptAll: flag,
}).returning<ExecResult>();

export interface ExecResult {
  readonly name: string;
  readonly version: string;
  /** Those of the package and all that it depends on. `eval` counts as one, since it can use any. */
  readonly capabilities: readonly { readonly capability: string; readonly packages: readonly string[] }[];
  /** Those that had not been agreed to before this request. */
  readonly added: readonly string[];
  /** Absent while any still needs consent. */
  readonly program?: Program;
}
