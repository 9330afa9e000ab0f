import type { Verb } from '../../command-line/verb';
import { lspVerb } from '../editor/lsp';
import { initVerb, newVerb } from './new-package';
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
