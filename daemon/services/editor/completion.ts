import {
  type CompletionItem,
  CompletionItemKind,
  type CompletionList,
  type CompletionParams,
} from 'vscode-languageserver';
import { nothingIfProblem } from '../../../protocol/failure';
import type { Declaration } from '../../core/linker/syntax/declarations';
import { cursorAt } from '../../core/manifest/cursor';
import { keyText } from '../../core/manifest/field';
import type { Span } from '../../core/model/source-file';
import { importSuggestions, manifestSuggestions, type Suggestion } from './analysis/suggestions';
import type { CodeContext, Editor } from './editor';
import { type OpenFile, rangeOfSpan } from './open-file';
import { describeSymbol } from './symbols/describe-symbol';

export async function completionsAt(editor: Editor, params: CompletionParams): Promise<CompletionList | null> {
  const file = editor.fileOf(params.textDocument);
  if (!file || file.kind === 'lock') return null;
  const code = await editor.codeContextAt(params);
  const exported = code && exportCompletions(code);
  if (exported) return exported;
  const offset = file.document.offsetAt(params.position);
  const asking = file.kind === 'source' ? importOfferAt(editor, code) : manifestOfferAt(editor, file, offset);
  const offer = await asking.catch(nothingIfProblem);
  if (!offer) return null;
  const range = rangeOfSpan(file, offer.span);
  // The protocol lets a completion replace only a part of one line.
  if (range.start.line !== range.end.line) return null;
  const quote = /^["']/.exec(file.document.getText(range))?.[0] ?? '';
  const items = offer.suggestions.map(
    (suggestion, index): CompletionItem => ({
      label: suggestion.text,
      kind: itemKinds[suggestion.kind],
      detail: suggestion.detail,
      // An editor filters by the text that is replaced, which starts with its quote and may lack the range's sign.
      filterText:
        quote +
        (suggestion.kind === 'version' && /^\d/.test(offer.typed)
          ? suggestion.text.replace(/^\D/, '')
          : suggestion.text),
      sortText: String(index).padStart(4, '0'),
      textEdit: { range, newText: offer.spell(suggestion) },
    }),
  );
  return {
    items,
    isIncomplete:
      offer.suggestions.length === 0 || offer.suggestions.some(({ kind }) => kind === 'package' || kind === 'version'),
  };
}

const declarationKinds = {
  function: CompletionItemKind.Function,
  variable: CompletionItemKind.Variable,
  struct: CompletionItemKind.Struct,
  union: CompletionItemKind.Enum,
  variant: CompletionItemKind.EnumMember,
  alias: CompletionItemKind.Interface,
} satisfies Record<Declaration['kind'], CompletionItemKind>;

/** After `alias.`. The protocol shows a doc comment that is a bare string as text. */
function exportCompletions({ file, scope, cursor: { use } }: CodeContext): CompletionList | undefined {
  const symbols = use && scope.exportsAt(use);
  if (!symbols) return undefined;
  const range = rangeOfSpan(file, use);
  const items = symbols.map((symbol): CompletionItem => {
    const { name, kind } = symbol.declaration;
    const { signature, doc } = describeSymbol(symbol);
    const textEdit = { range, newText: name };
    return { label: name, kind: declarationKinds[kind], detail: signature, documentation: doc, textEdit };
  });
  return { items, isIncomplete: false };
}

interface CompletionSource {
  readonly span: Span;
  readonly typed: string;
  readonly suggestions: readonly Suggestion[];
  spell(suggestion: Suggestion): string;
}

const itemKinds = {
  key: CompletionItemKind.Property,
  package: CompletionItemKind.Module,
  version: CompletionItemKind.Value,
  word: CompletionItemKind.EnumMember,
  boolean: CompletionItemKind.Keyword,
} satisfies Record<Suggestion['kind'], CompletionItemKind>;

async function importOfferAt(editor: Editor, code: CodeContext | undefined): Promise<CompletionSource | undefined> {
  if (!code) return undefined;
  const { file, offset, scope } = code;
  const { text } = scope.file;
  const typed = /\bimport\s+"([\w@./-]*)$/.exec(text.slice(Math.max(0, offset - 200), offset))?.[1];
  const fileContext = typed !== undefined && (await editor.fileContextOf(file.document));
  if (!fileContext) return undefined;
  const span = { start: offset - typed.length, end: offset + (/^[\w@./-]*/.exec(text.slice(offset))?.[0].length ?? 0) };
  const paths = scope.importPathsBelow(typed.slice(0, typed.lastIndexOf('/') + 1));
  const suggestions =
    paths.length > 0
      ? paths.map((text): Suggestion => ({ text, kind: 'package' }))
      : importSuggestions(fileContext.project, file.path);
  return { span, typed, suggestions, spell: ({ text }) => text };
}

async function manifestOfferAt(editor: Editor, file: OpenFile, offset: number): Promise<CompletionSource | undefined> {
  const project = (await editor.fileContextOf(file.document))?.project;
  const text = file.document.getText();
  const cursor = cursorAt(text, offset);
  if (!project || !cursor) return undefined;
  const isAlone = cursor.expects === 'key' && /^[ \t]*([\r\n#]|$)/.test(text.slice(cursor.span.end));
  const spell = ({ text: word, kind, range }: Suggestion): string => {
    if (cursor.expects === 'value') return kind === 'boolean' ? word : JSON.stringify(word);
    return keyText([word]) + (isAlone && range ? ` = "${range}"` : '');
  };
  return { ...cursor, suggestions: await manifestSuggestions(project, file.path, cursor), spell };
}
