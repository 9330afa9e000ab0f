import {
  attachLanguageServerMethod,
  initMethod,
  newMethod,
  workspaceAddMethod,
  workspaceCheckMethod,
  workspaceListMethod,
  workspaceRemoveMethod,
} from '../../../protocol/scaffold/scaffold';
import { type Route, route } from '../../project/route';
import { initPackage, newPackage } from './new-package';
import { addMember, checkWorkspace, listMembers, removeMember } from './workspace';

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
      const { serveEditor } = await import('../editor/server');
      serveEditor(context, reader, writer);
      return { attached: true } as const;
    },
    { lasting: true },
  ),
];
