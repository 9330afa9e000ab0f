import {
  type Event,
  MarkdownString,
  Range,
  ThemeIcon,
  type TreeDataProvider,
  TreeItem,
  TreeItemCollapsibleState,
  Uri,
} from 'vscode';
import type { DependencyNode } from '../protocol/editor/language-server';
import type { Server } from './server';

export interface Entry {
  readonly root: string;
  readonly node: DependencyNode;
  /** The way down from the project, which tells apart the places of a package that is reached twice. */
  readonly trail: readonly string[];
}

export class DependencyTree implements TreeDataProvider<Entry> {
  readonly onDidChangeTreeData: Event<void>;

  constructor(private readonly server: Server) {
    this.onDidChangeTreeData = server.onDidChange;
  }

  async getChildren(parent?: Entry): Promise<Entry[]> {
    if (parent) return this.childrenOf(parent.root, parent);
    return (await Promise.all([...this.server.projects.keys()].sort().map((root) => this.childrenOf(root)))).flat();
  }

  /** Without a parent, the project's members. */
  async childrenOf(root: string, parent?: Entry): Promise<Entry[]> {
    const nodes = (await this.server.request('mochi/dependencies', { root, id: parent?.node.id })) ?? [];
    return nodes.map((node) => ({ root, node, trail: [...(parent?.trail ?? []), node.id] }));
  }

  getTreeItem({ root, node, trail }: Entry): TreeItem {
    const { name, version, kind, source, capabilities, hasDependencies, location } = node;
    const isCycle = trail.indexOf(node.id) < trail.length - 1;
    const folded = trail.length === 1 ? TreeItemCollapsibleState.Expanded : TreeItemCollapsibleState.Collapsed;
    const item = new TreeItem(name, hasDependencies && !isCycle ? folded : TreeItemCollapsibleState.None);
    item.id = JSON.stringify([root, kind, ...trail]);
    item.description = [version, kind !== 'normal' && kind, isCycle && 'cycle', capabilities.join(' ')]
      .filter(Boolean)
      .join(' · ');
    item.iconPath = new ThemeIcon(iconOf(source));
    item.contextValue = source === 'workspace' ? 'member' : 'package';
    if (location) {
      const [line, column] = [location.line - 1, location.column - 1];
      const options = { selection: new Range(line, column, line, column), preserveFocus: true };
      item.command = { title: 'Open', command: 'vscode.open', arguments: [Uri.file(location.file), options] };
    }
    return item;
  }

  async resolveTreeItem(item: TreeItem, { root, node }: Entry): Promise<TreeItem> {
    const why = await this.server.request('mochi/why', { root, id: node.id });
    item.tooltip = why ? new MarkdownString(why.markdown) : node.id;
    return item;
  }
}

function iconOf(source: string): string {
  if (source === 'workspace') return 'root-folder';
  if (source === 'path') return 'file-symlink-directory';
  return source.startsWith('git:') ? 'git-commit' : 'package';
}
