import { diffLines } from 'diff';
import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  type Command,
  type ExecuteCommandParams,
  type Range,
  type TextEdit,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { nothingIfProblem, usageError } from '../../../protocol/failure';
import type { Problem } from '../../../protocol/problem';
import { isSamePath } from '../../core/manifest/layout';
import { dependencyKeyPath } from '../../core/manifest/manifest';
import { importNameOf } from '../../core/model/dependency';
import { isPackageName } from '../../core/model/name';
import { absolutePath, innermost } from '../../core/model/path';
import { manifestFilesOf } from '../../io/workspace/workspace';
import type { Project } from '../../project/project';
import { clearAdvisory, findAdvisoryFix } from './analysis/advisory-fix';
import {
  acceptCapabilities,
  addQuickFix,
  conflictQuickFixes,
  type QuickFix,
  upgradeQuickFix,
} from './analysis/quick-fixes';
import { placesOf } from './diagnostics';
import type { Editor, FileContext } from './editor';
import { referenceAt } from './mentions';

const acceptCommand = 'mochi.acceptCapabilityChange';
const clearCommand = 'mochi.clearAdvisory';

export const serverCommands = [acceptCommand, clearCommand];

/** An editor that knows no actions with edits of their own gets only those that are commands. */
export async function codeActionsAt(editor: Editor, params: CodeActionParams): Promise<(CodeAction | Command)[]> {
  // Editors ask for other kinds at each save, which must not wait for a search for fixes.
  if (params.context.only?.some((kind) => CodeActionKind.QuickFix === kind || CodeActionKind.Empty === kind) === false)
    return [];
  const actions = await quickFixesAt(editor, params);
  if (editor.client.textDocument?.codeAction?.codeActionLiteralSupport) return actions;
  return actions.flatMap(({ title, command }) => (command ? { ...command, title } : []));
}

async function quickFixesAt(editor: Editor, { textDocument, range, context }: CodeActionParams): Promise<CodeAction[]> {
  const fileContext = await editor.fileContextOf(textDocument);
  if (!fileContext) return [];
  const { analysis, project, root } = fileContext;
  const actionOf = (title: string, problem: Problem | undefined, effect: Partial<CodeAction>): CodeAction => ({
    title: title.replace(/^./, (letter) => letter.toUpperCase()).replaceAll('`', ''),
    kind: CodeActionKind.QuickFix,
    diagnostics: problem && context.diagnostics.filter(({ code }) => code === problem.code),
    ...effect,
  });
  const editing = (quickFix: QuickFix, problem?: Problem): CodeAction =>
    actionOf(quickFix.title, problem, { edit: { changes: changesOf(editor, project, quickFix) } });

  const actions: CodeAction[] = [];
  for (const problem of analysis.problems.filter((candidate) => touches(candidate, fileContext, range))) {
    if (problem === analysis.conflict?.problem) {
      const remedies = await conflictQuickFixes(analysis);
      actions.push(...remedies.map((quickFix, index) => ({ ...editing(quickFix, problem), isPreferred: index === 0 })));
    } else if (problem.code === 'M057_LOCK_E006' && editor.mayWrite) {
      const command = { title: 'Accept', command: acceptCommand, arguments: [root, problem.message] };
      actions.push(actionOf('accept the new capabilities and lock', problem, { command }));
    } else if (problem.code === 'M057_ADV_E001') {
      const id = analysis.advisories?.hits.get(problem)?.advisory.id;
      const quickFix = id && (await findAdvisoryFix(analysis, project, id).catch(nothingIfProblem));
      if (!quickFix) continue;
      const { title, texts } = quickFix;
      const command = { title: 'Fix', command: clearCommand, arguments: [root, id] };
      if (texts) actions.push({ ...editing({ title, texts }, problem), isPreferred: true });
      else if (editor.mayWrite) actions.push(actionOf(title, problem, { command, isPreferred: true }));
    } else if (problem.code === 'M057_RESOLVE_E004') {
      const quickFix = await addition(fileContext, problem).catch(nothingIfProblem);
      if (quickFix) actions.push({ ...editing(quickFix, problem), isPreferred: true });
    }
  }
  const quickFix = await upgrade(fileContext, range).catch(nothingIfProblem);
  const action = quickFix && editing(quickFix);
  const isNew = action && !actions.some(({ edit }) => JSON.stringify(edit) === JSON.stringify(action.edit));
  return isNew ? [...actions, action] : actions;
}

export async function runServerCommand(
  editor: Editor,
  { command, arguments: given = [] }: ExecuteCommandParams,
): Promise<null> {
  const [root, shown] = given.map(String);
  const project = root && (await editor.analysisOf(root))?.project;
  if (!serverCommands.includes(command) || !shown || !project) {
    throw usageError(`\`${command}\` with these arguments is not a command of this server`, 'choose a quick fix');
  }
  if (!editor.mayWrite) throw usageError('this editor may not write to the project', 'trust the workspace first');
  const context = { ...editor.context, cwd: absolutePath(root) };
  await (command === acceptCommand ? acceptCapabilities(context, shown) : clearAdvisory(context, project, shown));
  editor.refresh(root);
  return null;
}

/** By line, so that the cursor need not be on the very value. A problem without a place is shown on the first. */
function touches(problem: Problem, { file }: FileContext, { start, end }: Range): boolean {
  const places = placesOf(problem);
  if (places.length === 0) return file.kind === 'manifest' && start.line === 0;
  return places.some(
    ({ location }) => location.file === file.path && location.line > start.line && location.line <= end.line + 1,
  );
}

async function addition(
  { file, analysis, project }: FileContext,
  { location }: Problem,
): Promise<QuickFix | undefined> {
  const name = location && referenceAt(file, { line: location.line - 1, character: location.column })?.name;
  const member = innermost(project.workspace.members, file.path);
  if (!name || !isPackageName(name) || !member) return undefined;
  if (member.release.dependencies.some((dependency) => importNameOf(dependency) === name)) return undefined;
  return addQuickFix(analysis.context, project, member, name);
}

async function upgrade({ file, analysis, project }: FileContext, { start }: Range): Promise<QuickFix | undefined> {
  const path = file.kind === 'manifest' && referenceAt(file, start)?.path;
  if (!path) return undefined;
  for (const member of project.workspace.members) {
    for (const [dependency, declaration] of member.declarations) {
      const isOwnLine = member.manifest.file.path === file.path && isSamePath(dependencyKeyPath(dependency), path);
      const isInheritedLine = declaration.manifest.file.path === file.path && isSamePath(declaration.path, path);
      if (isOwnLine || isInheritedLine) return upgradeQuickFix(analysis, project, dependency, declaration);
    }
  }
  return undefined;
}

function changesOf(editor: Editor, project: Project, { texts }: QuickFix): Record<string, TextEdit[]> {
  const files = manifestFilesOf(project.workspace).filter(({ path }) => texts.has(path));
  return Object.fromEntries(
    files.map(({ path, text }) => [editor.uriOf(path), editsBetween(text, texts.get(path) ?? text)]),
  );
}

/** The lines that differ and no more, so that cursors elsewhere stay where they are. */
function editsBetween(before: string, after: string): TextEdit[] {
  const document = TextDocument.create('', 'toml', 0, before);
  const edits: TextEdit[] = [];
  let [start, end, newText] = [0, 0, ''];
  for (const { value, added, removed } of [...diffLines(before, after), { value: '', added: false, removed: false }]) {
    if (added) newText += value;
    else if (removed) end += value.length;
    else {
      const range = { start: document.positionAt(start), end: document.positionAt(end) };
      if (end > start || newText !== '') edits.push({ range, newText });
      [start, end, newText] = [end + value.length, end + value.length, ''];
    }
  }
  return edits;
}
