import { sep } from 'node:path';
import { window } from 'vscode';
import type { ProjectStatus } from '../protocol/editor/language-server';
import type { Server } from './server';

/** The innermost project around the file being edited, or else the only one. */
export function activeProject(server: Server): ProjectStatus | undefined {
  const projects = [...server.projects.values()].sort((a, b) => b.root.length - a.root.length);
  const file = window.activeTextEditor?.document.uri.fsPath;
  return projects.find(({ root }) => file?.startsWith(root + sep)) ?? (projects.length === 1 ? projects[0] : undefined);
}
