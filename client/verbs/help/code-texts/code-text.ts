import type { Code } from '../../../../protocol/codes';

/** What `explain` says of a code, beyond the title and exit status that it is declared with. */
export interface CodeText {
  readonly meaning: string;
  /** The most usual first. */
  readonly cases: readonly (readonly [cause: string, mend: string])[];
}

export type CodeTexts = { readonly [Key in Code]?: CodeText };
