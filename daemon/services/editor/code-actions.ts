import { diffLines } from 'diff';
import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  type Command,
  type Range,
  type TextEdit,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { nothingIfProblem } from '../../../protocol/failure';
import type { Problem, Warning } from '../../../protocol/problem';
import { isSamePath } from '../../core/manifest/layout';
import { dependencyKeyPath } from '../../core/manifest/manifest';
import { importNameOf } from '../../core/model/dependency';
import { isPackageName } from '../../core/model/name';
import { innermost } from '../../core/model/path';
import { manifestFilesOf, type Overlay } from '../../io/workspace/workspace';
import type { Project } from '../../project/project';
import { findAdvisoryFix } from './analysis/advisory-fix';
import type { Analysis } from './analysis/analyse';
import { addQuickFix, conflictQuickFixes, type QuickFix, upgradeQuickFix } from './analysis/quick-fixes';
import { placesOf } from './diagnostics';
import type { Editor, FileContext } from './editor';
import { referenceAt } from './mentions';
import { commandLine, commandsNamedIn } from './named-commands';
import { acceptCommand, clearCommand, verbCommand } from './server-commands';

/** An editor that knows no actions with edits of their own gets only those that are commands. */
export async function codeActionsAt(editor: Editor, params: CodeActionParams): Promise<(CodeAction | Command)[]> {
  // Editors ask for other kinds at each save, which must not wait for a search for fixes.
  if (params.context.only?.some((kind) => CodeActionKind.QuickFix === kind || CodeActionKind.Empty === kind) === false)
    return [];
  const actions = await quickFixesAt(editor, params);
  if (editor.client.textDocument?.codeAction?.codeActionLiteralSupport) return actions;
  return actions.flatMap(({ title, edit, command }) => (command && !edit ? { ...command, title } : []));
}

async function quickFixesAt(editor: Editor, { textDocument, range, context }: CodeActionParams): Promise<CodeAction[]> {
  const fileContext = await editor.fileContextOf(textDocument);
  if (!fileContext) return [];
  const { analysis, project, root } = fileContext;
  const actionOf = ({ title, texts, command, isPreferred }: Offer, finding?: Finding): CodeAction => ({
    title: title.replace(/^./, (letter) => letter.toUpperCase()).replaceAll('`', ''),
    kind: CodeActionKind.QuickFix,
    diagnostics: finding && context.diagnostics.filter(({ code }) => code === finding.code),
    edit: texts && { changes: changesOf(editor, project, texts) },
    command,
    isPreferred,
  });

  const actions: CodeAction[] = [];
  const findings: Finding[] = [...analysis.problems, ...analysis.warnings];
  for (const finding of findings.filter((candidate) => touches(candidate, fileContext, range))) {
    const named = commandsNamedIn(finding).map((words) => ({
      title: `run ${commandLine(words)}`,
      command: verbCommand(root, words),
    }));
    // A conflict's hint names something to look into. Any other fix is what its hint's command would do.
    const offers: Offer[] =
      finding === analysis.conflict?.problem
        ? [...(await conflictOffers(analysis)), ...named]
        : ((await ownOffers(editor, fileContext, finding).catch(nothingIfProblem)) ?? named);
    for (const offer of offers) if (offer.texts || editor.mayWrite) actions.push(actionOf(offer, finding));
  }
  const quickFix = await upgrade(fileContext, range).catch(nothingIfProblem);
  if (quickFix) actions.push(actionOf(quickFix));
  const effects = actions.map(({ edit, command }) => JSON.stringify([edit, command]));
  return actions.filter((_, index) => effects.indexOf(effects[index] ?? '') === index);
}

type Finding = Warning & Partial<Problem>;

/** New texts of manifests, a command, or both in that order. */
interface Offer {
  readonly title: string;
  readonly texts?: Overlay;
  readonly command?: Command;
  readonly isPreferred?: boolean;
}

async function conflictOffers(analysis: Analysis): Promise<Offer[]> {
  const quickFixes = await conflictQuickFixes(analysis);
  return quickFixes.map((quickFix, index) => ({ ...quickFix, isPreferred: index === 0 && !quickFix.breaksCode }));
}

async function ownOffers(editor: Editor, fileContext: FileContext, finding: Finding): Promise<Offer[] | undefined> {
  const { analysis, project, root } = fileContext;
  if (finding.code === 'M057_LOCK_E006') {
    const command = { title: 'Accept', command: acceptCommand, arguments: [root, finding.message] };
    return [{ title: 'accept the new capabilities and lock', command }];
  }
  if (finding.code === 'M057_ADV_E001') {
    const id = analysis.advisories?.hits.get(finding as Problem)?.advisory.id;
    const quickFix = id && (await findAdvisoryFix(analysis, project, id));
    if (!quickFix) return undefined;
    const command = quickFix.texts ? undefined : { title: 'Fix', command: clearCommand, arguments: [root, id] };
    return [{ ...quickFix, command, isPreferred: true }];
  }
  const quickFix = finding.code === 'M057_RESOLVE_E004' && (await addition(fileContext, finding));
  if (!quickFix) return undefined;
  // The user is in another file, and would not think of saving the manifest.
  const command = editor.mayWrite && editor.options.savesManifests ? verbCommand(root, ['fetch']) : undefined;
  return [{ ...quickFix, command, isPreferred: true }];
}

/** By line, so that the cursor need not be on the very value. A problem without a place is shown on the first. */
function touches(problem: Finding, { file }: FileContext, { start, end }: Range): boolean {
  const places = placesOf(problem);
  if (places.length === 0) return file.kind === 'manifest' && start.line === 0;
  return places.some(
    ({ location }) => location.file === file.path && location.line > start.line && location.line <= end.line + 1,
  );
}

async function addition(
  { file, analysis, project }: FileContext,
  { location }: Finding,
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

function changesOf(editor: Editor, project: Project, texts: Overlay): Record<string, TextEdit[]> {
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
