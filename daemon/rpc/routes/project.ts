import {
  attachLanguageServerMethod,
  initMethod,
  newMethod,
  workspaceAddMethod,
  workspaceCheckMethod,
  workspaceListMethod,
  workspaceRemoveMethod,
} from '../../../protocol/methods/project';
import { initPackage, newPackage } from '../../operations/project/create';
import { addMember, checkWorkspace, listMembers, removeMember } from '../../operations/project/workspace';
import { type Route, route } from '../route';

export const projectRoutes: readonly Route[] = [
  route(newMethod, newPackage),
  route(initMethod, initPackage),
  route(workspaceListMethod, listMembers),
  route(workspaceCheckMethod, checkWorkspace),
  route(workspaceAddMethod, addMember),
  route(workspaceRemoveMethod, removeMember),
  route(
    attachLanguageServerMethod,
    async (context, _params, { reader, writer }) => {
      const { serveEditor } = await import('../../lsp/server');
      serveEditor(context, reader, writer);
      return { attached: true } as const;
    },
    { lasting: true },
  ),
];
