// What the language server adds to the language server protocol, for a status bar and a tree of dependencies.

import type { Location } from '../problem';

/** The `initializationOptions` of `initialize`. */
export interface EditorOptions {
  /** With `false`, nothing in the project is written and no network is used. By default it is `true`. */
  readonly trusted?: boolean;
  /** The editor saves the manifests before each command of the server, so an edit can be followed by a fetch. */
  readonly savesManifests?: boolean;
}

export type ProjectState =
  | 'locked'
  /** There is no lock yet. */
  | 'unlocked'
  /** The manifests, with any unsaved text, have a solution that the lock does not hold yet. */
  | 'stale'
  | 'relocking'
  | 'conflict'
  | 'needs-consent'
  /** A manifest, the lock or a registry cannot be read. */
  | 'error';

export interface ProjectStatus {
  /** The workspace's folder, an absolute path. */
  readonly root: string;
  /** The root manifest, an absolute path. */
  readonly manifest: string;
  readonly state: ProjectState;
  /** One line of plain text. */
  readonly message: string;
  /** Of a project that is `locked`: how many packages are not installed, or at another version. Absent if none. */
  readonly unfetched?: { readonly missing: number; readonly stale: number };
}

export interface DependencyNode {
  /** `name@version`. A package that is reached twice has the same id both times. */
  readonly id: string;
  readonly name: string;
  readonly version: string;
  /** As in the lock. */
  readonly source: string;
  readonly kind: 'normal' | 'build' | 'dev';
  readonly capabilities: readonly string[];
  readonly hasDependencies: boolean;
  /** The manifest line that asks for it, or else its place in the lock. */
  readonly location?: Location;
}

export interface EditorRequests {
  /** Every project of the editor's folders and open files. */
  'mochi/projects': { params: Record<string, never>; result: readonly ProjectStatus[] };
  /** What a package depends on. Without an id, the workspace's members. */
  'mochi/dependencies': { params: { root: string; id?: string }; result: readonly DependencyNode[] };
  /** What a hover on the package shows, as Markdown. */
  'mochi/why': { params: { root: string; id: string }; result: { readonly markdown: string } | null };
}

export interface EditorNotifications {
  /** Sent whenever a project's state or its dependencies have changed. */
  'mochi/status': ProjectStatus;
}

/** The server's command that runs a verb. Its arguments are the project's root and the words after `mochi pkg`. */
export const runVerbCommand = 'mochi.runVerb';

/** From the server to `mochi pkg lsp`, which answers it itself. No editor sees it. */
export const runCommandRequest = 'mochi/runCommand';

export interface CommandRun {
  params: { readonly cwd: string; readonly words: readonly string[] };
  result: { readonly succeeded: boolean; readonly output: string };
}
