import { Disposable, StatusBarAlignment, ThemeColor, window } from 'vscode';
import type { ProjectState, ProjectStatus } from '../protocol/editor/language-server';
import { activeProject } from './active-project';
import type { Server, ServerState } from './server';

interface Look {
  readonly icon: string;
  readonly label: string;
  readonly background?: 'error' | 'warning';
  readonly command: string;
}

const showProblems = 'workbench.actions.view.problems';
const showTree = 'mochi.dependencies.focus';

const looks: Record<ProjectState | ServerState, Look> = {
  locked: { icon: 'lock', label: 'locked', command: showTree },
  unlocked: { icon: 'unlock', label: 'no lock', command: 'mochi.lock' },
  stale: { icon: 'circle-large-outline', label: 'lock is behind', command: 'mochi.lock' },
  relocking: { icon: 'sync~spin', label: 'relocking', command: showTree },
  conflict: { icon: 'error', label: 'conflict', background: 'error', command: showProblems },
  'needs-consent': { icon: 'shield', label: 'needs consent', background: 'warning', command: showProblems },
  error: { icon: 'warning', label: 'error', background: 'error', command: showProblems },
  missing: { icon: 'warning', label: 'not installed', background: 'warning', command: 'mochi.reconnect' },
  connecting: { icon: 'sync~spin', label: 'connecting', command: 'mochi.showLog' },
  connected: { icon: 'package', label: 'ready', command: showTree },
  failed: { icon: 'debug-disconnect', label: 'disconnected', background: 'error', command: 'mochi.reconnect' },
};

function lookOf({ state, unfetched }: ProjectStatus): Look {
  if (state !== 'locked' || !unfetched) return looks[state];
  const label = unfetched.missing > 0 ? 'packages missing' : 'packages stale';
  return { icon: 'cloud-download', label, background: 'warning', command: 'mochi.fetch' };
}

/** Shows the active project's state, or else one that needs attention. */
export function showStatus(server: Server): Disposable {
  const item = window.createStatusBarItem('mochi.status', StatusBarAlignment.Left);
  item.name = 'Mochi Packages';
  const update = (): void => {
    const project = activeProject(server) ?? [...server.projects.values()].find((each) => lookOf(each).background);
    const { icon, label, background, command } = project ? lookOf(project) : looks[server.state];
    item.text = `$(${icon}) Mochi: ${label}`;
    item.tooltip = project?.message;
    item.backgroundColor = background && new ThemeColor(`statusBarItem.${background}Background`);
    item.command = command;
  };
  update();
  item.show();
  return Disposable.from(item, server.onDidChange(update), window.onDidChangeActiveTextEditor(update));
}
