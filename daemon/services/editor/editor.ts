import { dirname } from 'node:path';
import {
  type ClientCapabilities,
  type Connection,
  type TextDocumentPositionParams,
  TextDocuments,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { EditorNotifications, EditorOptions, ProjectStatus } from '../../../protocol/editor/language-server';
import { nothingIfProblem } from '../../../protocol/failure';
import { type AbsolutePath, absolutePath, isWithin } from '../../core/model/path';
import { findRoot } from '../../io/workspace/discover';
import { manifestReaderFor } from '../../io/workspace/read-workspace';
import type { Overlay } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import type { Project } from '../../project/project';
import { SourceFiles } from '../programs';
import { type Analysis, withFreshCatalog } from './analysis/analyse';
import { DiagnosticsPublisher } from './diagnostics';
import { offerToFetch } from './offer-to-fetch';
import { type OpenFile, openFileOf, pathOfUri, uriOfPath } from './open-file';
import { OpenProject } from './open-project';
import { type CodeCursor, codeCursorAt } from './symbols/code-cursor';
import { packageHolding } from './symbols/file-owner';
import { ImportScope } from './symbols/import-scope';

/** A request's file, with the freshest knowledge of its project. */
export interface FileContext {
  readonly file: OpenFile;
  readonly root: AbsolutePath;
  readonly analysis: Analysis;
  readonly project: Project;
}

/** A place in a Mochi file, with what the file imports. */
export interface CodeContext {
  readonly file: OpenFile;
  readonly offset: number;
  readonly cursor: CodeCursor;
  readonly scope: ImportScope;
}

/** One connected editor: its open files, and the projects that they and its folders belong to. */
export class Editor {
  context: Context;
  client: ClientCapabilities = {};
  options: EditorOptions = {};
  #isClosed = false;
  readonly #documents = new TextDocuments(TextDocument);
  readonly #folders = new Set<AbsolutePath>();
  readonly #projects = new Map<AbsolutePath, OpenProject>();
  readonly #diagnostics: DiagnosticsPublisher;

  constructor(
    readonly connection: Connection,
    context: Context,
  ) {
    // Warnings reach the editor as diagnostics, and nothing else that an operation reports has a place there.
    this.context = { ...context, isBackground: true, report: () => undefined };
    this.#diagnostics = new DiagnosticsPublisher(this);
    context.signal.addEventListener('abort', () => this.close());
    this.#documents.onDidChangeContent(({ document }) => this.#touch(document));
    this.#documents.onDidSave(({ document }) => void this.#save(document).catch(nothingIfProblem));
    this.#documents.onDidClose(({ document }) => this.#touch(document));
    this.#documents.listen(connection);
  }

  get mayWrite(): boolean {
    return !this.context.dryRun && !this.context.locked;
  }

  configure(client: ClientCapabilities, options: EditorOptions): void {
    this.client = client;
    this.options = options;
    if (options.trusted === false) this.context = { ...this.context, offline: true, dryRun: true };
  }

  changeFolders(added: readonly string[], removed: readonly string[]): void {
    for (const path of removed.flatMap((uri) => pathOfUri(uri) ?? [])) this.#folders.delete(path);
    for (const path of added.flatMap((uri) => pathOfUri(uri) ?? [])) this.#folders.add(path);
    this.#findProjects();
  }

  /** Nothing for a file that is not open, not ours, or in no project. */
  async fileContextOf(textDocument: { uri: string }): Promise<FileContext | undefined> {
    const file = this.fileOf(textDocument);
    const root = file && this.#rootOf(dirname(file.path), this.#overlay());
    const analysis = root && (await this.analysisOf(root));
    const project = analysis && withFreshCatalog(analysis);
    return project && { file, root, analysis, project };
  }

  /** It does not wait for the file to be checked, which takes far longer than a completion may. */
  async codeContextAt({ textDocument, position }: TextDocumentPositionParams): Promise<CodeContext | undefined> {
    const file = this.fileOf(textDocument);
    if (file?.kind !== 'source') return undefined;
    const [text, offset, overlay] = [file.document.getText(), file.document.offsetAt(position), this.#overlay()];
    const root = this.#rootOf(dirname(file.path), overlay);
    const analysis = root && (await this.#projects.get(root)?.analysisOfManifests());
    const owner = analysis && packageHolding(analysis, file.path);
    if (!owner) return undefined;
    const files = new SourceFiles(this.context.daemon.links, overlay);
    const scope = new ImportScope(files, owner, { path: file.path, text, encoding: 'utf-8' });
    return { file, offset, cursor: codeCursorAt(text, offset), scope };
  }

  fileOf({ uri }: { uri: string }): OpenFile | undefined {
    const document = this.#documents.get(uri);
    return document && openFileOf(document);
  }

  async analysisOf(root: string): Promise<Analysis | undefined> {
    return this.#projects.get(root as AbsolutePath)?.analysis();
  }

  async statuses(): Promise<ProjectStatus[]> {
    this.#findProjects();
    for (const project of this.#projects.values()) project.noticeInstalls();
    await Promise.all(Array.from(this.#projects.values(), (project) => project.analysis()));
    return Array.from(this.#projects.values(), (project) => project.status);
  }

  refresh(root: string): void {
    this.#projects.get(root as AbsolutePath)?.refresh();
  }

  fileAt(path: string): OpenFile | undefined {
    return this.#files().find((file) => file.path === path);
  }

  /** As the editor spells it, if it has the file open. */
  uriOf(path: string): string {
    return this.fileAt(path)?.document.uri ?? uriOfPath(path);
  }

  close(): void {
    this.#isClosed = true;
    for (const project of this.#projects.values()) project.close();
    this.#projects.clear();
  }

  /**
   * The lock may be behind text that was saved before the project was covered, which no watch event will say. Where the
   * watch has been quicker than the editor, a second relock would only make the status flicker.
   */
  async #save(document: TextDocument): Promise<void> {
    this.#touch(document);
    const file = openFileOf(document);
    const root = file?.kind === 'manifest' && this.mayWrite && this.#rootOf(dirname(file.path), this.#overlay());
    if (!root) return;
    const { state, unfetched } = (await this.analysisOf(root)) ?? {};
    if (state !== 'locked' || unfetched) this.context.daemon.watches.find(root)?.catchUp();
  }

  #touch(document: TextDocument): void {
    const file = openFileOf(document);
    if (!file) return;
    // A document that is being closed is forgotten only after its listeners have run.
    queueMicrotask(() => {
      for (const project of this.#projects.values()) {
        if (!project.reads(file.path)) continue;
        if (file.kind === 'source') project.refreshAfterTyping();
        else project.refresh();
      }
      this.#findProjects();
    });
  }

  #findProjects(): void {
    if (this.#isClosed) return;
    const overlay = this.#overlay();
    const folders = new Set([...this.#folders, ...this.#files().map(({ path }) => dirname(path))]);
    const roots = new Set([...folders].flatMap((folder) => this.#rootOf(folder, overlay) ?? []));
    for (const [root, project] of this.#projects) {
      if (roots.has(root)) continue;
      project.close();
      this.#projects.delete(root);
      this.#diagnostics.show(root, undefined);
    }
    for (const root of roots) if (!this.#projects.has(root)) this.#projects.set(root, this.#open(root));
  }

  #open(root: AbsolutePath): OpenProject {
    const { connection } = this;
    let isNew = true;
    return new OpenProject(
      { ...this.context, cwd: root },
      {
        overlay: () => this.#overlay(),
        onFindings: (project, analysis) =>
          this.#diagnostics.show(root, { ...analysis, manifest: project.status.manifest }),
        onStatus: (status) => {
          void connection.sendNotification('mochi/status' satisfies keyof EditorNotifications, status);
          // An editor may close the connection, or refuse the question, and neither is a fault.
          if (isNew && status.state !== 'stale') offerToFetch(this, status).catch(() => undefined);
          isNew &&= status.state === 'stale';
          if (this.client.workspace?.inlayHint?.refreshSupport)
            connection.languages.inlayHint.refresh().catch(() => undefined);
        },
        onBug: (error) => connection.console.error(error instanceof Error ? `${error.stack}` : String(error)),
      },
    );
  }

  /** A fetched package's manifest is no project of its own, or opening it would lock it. */
  #rootOf(folder: string, overlay: Overlay): AbsolutePath | undefined {
    const start = absolutePath(folder.replace(/[\\/]\.mochi([\\/].*)?$/, ''));
    if (isWithin(this.context.daemon.home, start)) return undefined;
    const vendoring = [...this.#projects.values()].find(({ vendorFolder }) => isWithin(vendorFolder, start));
    try {
      return vendoring?.root ?? findRoot(manifestReaderFor(start, this.context.env, overlay), start)?.directory;
    } catch (error) {
      return nothingIfProblem(error);
    }
  }

  #files(): OpenFile[] {
    return this.#documents.all().flatMap((document) => openFileOf(document) ?? []);
  }

  #overlay(): Overlay {
    return new Map(this.#files().map(({ path, document }) => [path, document.getText()]));
  }
}
