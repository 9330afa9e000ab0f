export type CodeTable = Record<`M057_${string}_E${string}`, CodeDeclaration>;

/** An error code, with what `explain` says of it. */
export interface CodeDeclaration {
  /** 1 means that the answer is no; 2 means that no answer could be given. */
  readonly exitStatus: 1 | 2;
  readonly title: string;
  readonly meaning: string;
  /** The most usual first. */
  readonly cases: readonly { readonly cause: string; readonly fix: string }[];
}
