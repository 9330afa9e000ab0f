import type { Verb } from '../../command-line/verb';
import { initVerb, newVerb } from './create';
import { lspVerb } from './lsp';
import { workspaceAdd, workspaceCheck, workspaceList, workspaceRemove } from './workspace';

export const projectVerbs: readonly Verb[] = [
  newVerb,
  initVerb,
  workspaceList,
  workspaceAdd,
  workspaceRemove,
  workspaceCheck,
  lspVerb,
];
