import {
  initMethod,
  newMethod,
  workspaceAddMethod,
  workspaceCheckMethod,
  workspaceInitMethod,
  workspaceListMethod,
  workspaceRemoveMethod,
} from '../../../protocol/scaffold/scaffold';
import { type Route, route } from '../../project/route';
import { initWorkspace } from './init-workspace';
import { initPackage, newPackage } from './new-package';
import { addMember, checkWorkspace, listMembers, removeMember } from './workspace';

export const scaffoldRoutes: readonly Route[] = [
  route(newMethod, newPackage),
  route(initMethod, initPackage),
  route(workspaceInitMethod, initWorkspace),
  route(workspaceListMethod, listMembers),
  route(workspaceCheckMethod, checkWorkspace),
  route(workspaceAddMethod, addMember),
  route(workspaceRemoveMethod, removeMember),
];
