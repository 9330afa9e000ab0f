import {
  type CompletionItem,
  CompletionItemKind,
  type CompletionList,
  type CompletionParams,
} from 'vscode-languageserver';
import { nothingIfProblem } from '../../../protocol/failure';
import { cursorAt } from '../../core/manifest/cursor';
import { keyText } from '../../core/manifest/field';
import type { Span } from '../../core/model/source-file';
import { importSuggestions, manifestSuggestions, type Suggestion } from './analysis/suggestions';
import type { Editor, FileContext } from './editor';
import { rangeOfSpan } from './open-file';

export async function completionsAt(
  editor: Editor,
  { textDocument, position }: CompletionParams,
): Promise<CompletionList | null> {
  const fileContext = await editor.fileContextOf(textDocument);
  const offer =
    fileContext && (await offerAt(fileContext, fileContext.file.document.offsetAt(position)).catch(nothingIfProblem));
  if (!offer) return null;
  const range = rangeOfSpan(fileContext.file, offer.span);
  // The protocol lets a completion replace only a part of one line.
  if (range.start.line !== range.end.line) return null;
  const quote = /^["']/.exec(fileContext.file.document.getText(range))?.[0] ?? '';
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

async function offerAt({ file, project }: FileContext, offset: number): Promise<CompletionSource | undefined> {
  const text = file.document.getText();
  if (file.kind === 'lock') return undefined;
  if (file.kind === 'source') {
    const typed = /\bimport\s+"([\w@/-]*)$/.exec(text.slice(Math.max(0, offset - 200), offset))?.[1];
    if (typed === undefined) return undefined;
    const span = {
      start: offset - typed.length,
      end: offset + (/^[\w@/-]*/.exec(text.slice(offset))?.[0].length ?? 0),
    };
    return { span, typed, suggestions: importSuggestions(project, file.path), spell: ({ text }) => text };
  }

  const cursor = cursorAt(text, offset);
  if (!cursor) return undefined;
  const isAlone = cursor.expects === 'key' && /^[ \t]*([\r\n#]|$)/.test(text.slice(cursor.span.end));
  const spell = ({ text: word, kind, range }: Suggestion): string => {
    if (cursor.expects === 'value') return kind === 'boolean' ? word : JSON.stringify(word);
    return keyText([word]) + (isAlone && range ? ` = "${range}"` : '');
  };
  return { ...cursor, suggestions: await manifestSuggestions(project, file.path, cursor), spell };
}
