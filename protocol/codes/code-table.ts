/** Exit status 1 means that the answer is no; 2 means that no answer could be given. */
export type CodeTable = Record<`M057_${string}_E${string}`, readonly [exitStatus: 1 | 2, title: string]>;
