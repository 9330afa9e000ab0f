import { dirname } from 'node:path';
import { commands, Disposable, type LogOutputChannel, Uri, window, workspace } from 'vscode';
import { activeProject } from './active-project';
import type { DependencyTree, Entry } from './dependency-tree';
import { runVerb, tellHowToInstall } from './run-verb';
import type { Server } from './server';

const whyScheme = 'mochi-why';

export function registerCommands(server: Server, tree: DependencyTree, log: LogOutputChannel): Disposable {
  const inProject = (action: (root: string) => Promise<unknown>) => async (): Promise<void> => {
    const root = await pickRoot(server);
    if (root !== undefined) await action(root);
  };
  const report = (root: string, verb: string): Promise<void> => runVerb(log, root, [verb]).then(() => log.show(true));

  const handlers: Record<string, (entry?: Entry) => unknown> = {
    lock: inProject((root) => runVerb(log, root, ['lock'])),
    fetch: inProject((root) => runVerb(log, root, ['fetch'])),
    outdated: inProject((root) => report(root, 'outdated')),
    audit: inProject((root) => report(root, 'audit')),
    doctor: () => report(activeProject(server)?.root ?? workspace.workspaceFolders?.[0]?.uri.fsPath ?? '.', 'doctor'),
    update: (entry) =>
      entry
        ? runVerb(log, entry.root, ['update', '--', entry.node.name])
        : inProject((root) => runVerb(log, root, ['update']))(),
    add: inProject(async (root) => {
      const member = await pickMember(tree, root);
      const wanted =
        member && (await window.showInputBox({ prompt: 'Package to add', placeHolder: 'name, or name@range' }));
      if (member && wanted) await runVerb(log, member.folder, ['add', '--', wanted.trim()]);
    }),
    remove: inProject(async (root) => {
      const member = await pickMember(tree, root);
      const entry =
        member?.entry && (await pickEntry(await tree.childrenOf(root, member.entry), 'Dependency to remove'));
      const table = entry && entry.node.kind !== 'normal' ? [`--${entry.node.kind}`] : [];
      if (entry) await runVerb(log, member.folder, ['remove', ...table, '--', entry.node.name]);
    }),
    why: (entry) =>
      entry
        ? showWhy(entry)
        : inProject(async (root) => showWhy(await pickEntry(await everyPackage(tree, root), 'Package')))(),
    showLog: () => log.show(),
    reconnect: () => server.connect().then(() => server.state === 'missing' && tellHowToInstall()),
  };

  return Disposable.from(
    ...Object.entries(handlers).map(([name, handler]) => commands.registerCommand(`mochi.${name}`, handler)),
    workspace.registerTextDocumentContentProvider(whyScheme, {
      provideTextDocumentContent: async ({ query }) => (await server.request('mochi/why', JSON.parse(query)))?.markdown,
    }),
  );
}

async function showWhy(entry: Entry | undefined): Promise<void> {
  if (!entry) return;
  // The time makes each asking a new document, which the editor would otherwise keep.
  const query = JSON.stringify({ root: entry.root, id: entry.node.id, at: Date.now() });
  const path = `/why ${entry.node.name.replace('/', '∕')}.md`;
  await commands.executeCommand('markdown.showPreviewToSide', Uri.from({ scheme: whyScheme, path, query }));
}

async function pickRoot(server: Server): Promise<string | undefined> {
  if (server.state === 'missing') return void tellHowToInstall();
  if (server.projects.size === 0) return void window.showInformationMessage('No Mochi project is open.');
  return activeProject(server)?.root ?? window.showQuickPick([...server.projects.keys()], { placeHolder: 'Project' });
}

/** Without a lock the members are not known, and the command finds its package from the root. */
async function pickMember(tree: DependencyTree, root: string): Promise<{ folder: string; entry?: Entry } | undefined> {
  const members = await tree.childrenOf(root);
  const entry = members.length > 1 ? await pickEntry(members, 'Member') : members[0];
  if (!entry) return members.length === 0 ? { folder: root } : undefined;
  return { folder: entry.node.location ? dirname(entry.node.location.file) : root, entry };
}

async function pickEntry(entries: readonly Entry[], placeHolder: string): Promise<Entry | undefined> {
  const items = entries.map((entry) => ({ label: entry.node.name, description: entry.node.version, entry }));
  items.sort((a, b) => a.label.localeCompare(b.label));
  return (await window.showQuickPick(items, { placeHolder }))?.entry;
}

async function everyPackage(tree: DependencyTree, root: string): Promise<Entry[]> {
  const found = new Map((await tree.childrenOf(root)).map((entry) => [entry.node.id, entry]));
  for (const parent of found.values()) {
    if (!parent.node.hasDependencies) continue;
    for (const entry of await tree.childrenOf(root, parent))
      if (!found.has(entry.node.id)) found.set(entry.node.id, entry);
  }
  return [...found.values()].filter(({ node }) => node.source !== 'workspace');
}
