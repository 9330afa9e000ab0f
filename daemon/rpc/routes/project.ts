import {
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
];
