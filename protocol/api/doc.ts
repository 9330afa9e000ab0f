import { defineMethod, flag } from '../method';

export const docMethod = defineMethod('doc', { noDeps: flag }).returning<DocResult>();

export interface DocResult {
  /** The path of the first page. */
  readonly index: string;
  /** Each as `name@version`. */
  readonly packages: readonly string[];
}
