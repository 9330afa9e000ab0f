// A function copies the globals when it is entered, so it does not see what a function that it calls assigns to one.
// An exported `var` must be one variable for all, so it is read through a new function each time.

import type { Span } from '../model/source-file';
import { definitionOf } from './binding';
import { isInstruction } from './builtins';
import type { Edit } from './edits';
import { keptMentions, type Module } from './module';
import type { Spellings } from './naming';
import { inNewFrame } from './new-frame';
import type { Declaration, VariableDeclaration } from './syntax/declarations';
import { type Mention, spanOf } from './syntax/mentions';
import { type Outline, statementsOf, updateOf } from './syntax/outline';
import { endOfCall, type Token, tokenAt, tokensOf } from './syntax/tokens';

interface Use {
  readonly mention: Mention;
  readonly variable: VariableDeclaration;
  readonly spelling: string;
}

/** The global variables that some function assigns. Any copy of another is always up to date. */
export class ChangingVariables {
  readonly #variables = new Set<Declaration>();

  constructor(
    modules: readonly Module[],
    private readonly spellings: Spellings,
  ) {
    for (const module of modules) {
      for (const outline of module.outlines) {
        for (const mention of keptMentions(module, outline)) {
          const assigned =
            mention.role === 'assignment' && mention.inFunction && definitionOf(module, outline, mention);
          if (assigned) this.#variables.add(assigned.declaration);
        }
      }
    }
  }

  reloads(module: Module, outline: Outline, code: Span): string {
    return [...new Set(this.#usesIn(module, outline, code).map(({ spelling }) => spelling))].map(reload).join('');
  }

  edits(module: Module, outline: Outline): Edit[] {
    if (this.#variables.size === 0) return [];
    const edits: Edit[] = [];
    for (const statement of statementsOf(outline)) {
      const uses = this.#usesIn(module, outline, statement).filter(({ variable }) => variable.exported);
      if (uses.length === 0) continue;
      const isCurrent = uses.every(({ mention }) => mention.inFunction) && !mayCall(module, outline, statement);
      for (const use of isCurrent ? [] : uses) {
        edits.push(...(use.mention.role === 'assignment' ? aroundWrite(outline, use) : aroundRead(outline, use)));
      }
    }
    return edits;
  }

  #usesIn(module: Module, outline: Outline, code: Span): Use[] {
    const uses: Use[] = [];
    for (const mention of outline.mentions.within(code)) {
      const isUse = mention.role === 'value' || mention.role === 'call' || mention.role === 'assignment';
      const definition = isUse ? definitionOf(module, outline, mention) : undefined;
      const variable = definition?.declaration;
      if (!definition || variable?.kind !== 'variable' || !variable.isMutable || !this.#variables.has(variable))
        continue;
      uses.push({ mention, variable, spelling: this.spellings.of(definition.module, variable.name) });
    }
    return uses;
  }
}

function reload(spelling: string): string {
  return `${spelling} = ${inNewFrame.before}${spelling}${inNewFrame.after} `;
}

/** An assignment of a part stores the whole copy again, and `update` stores nothing. */
function aroundWrite(outline: Outline, { mention, spelling }: Use): Edit[] {
  const update = updateOf(outline, mention);
  if (update) return [{ ...update, before: reload(spelling), after: ` ${spelling} = [${spelling}][0]` }];
  const { start, end } = spanOf(mention);
  return tokenAt(outline.file.text, end).text === '=' ? [] : [{ start, end, before: reload(spelling), after: '' }];
}

function aroundRead({ file: { text }, noneChecks }: Outline, { mention, variable, spelling }: Use): Edit[] {
  // The compiler narrows only a bare name after `!= none`, so there the variable is loaded once, before the check.
  const isAround = ({ start, end }: Span): boolean => start <= mention.start && mention.start < end;
  const check = variable.type?.kind === 'optional' ? noneChecks.findLast(isAround) : undefined;
  if (check)
    return [
      {
        start: check.start,
        end: check.end,
        ...(check.isStatement ? { before: reload(spelling), after: '' } : inNewFrame),
      },
    ];

  // The compiler reads fields and calls methods only directly after a name, so those come along.
  let { end } = spanOf(mention);
  for (let dot = tokenAt(text, end); dot.text === '.'; dot = tokenAt(text, end)) end = tokenAt(text, dot.end).end;
  return [{ start: mention.start, end: endOfCall(text, end), ...inNewFrame }];
}

/** Code that calls nothing but the virtual machine's own builtins has the globals as they are. */
function mayCall(module: Module, outline: Outline, code: Span): boolean {
  const harmless = new Set<number>();
  for (const mention of outline.mentions.within(code)) {
    const { name, role, member, end } = mention;
    const isBuiltin = role === 'call' && !member && isInstruction(name) && !definitionOf(module, outline, mention);
    if (isBuiltin || role === 'binding') harmless.add(end);
  }
  let previous: Token | undefined;
  for (const token of tokensOf(outline.file.text, code.start)) {
    if (token.start >= code.end) break;
    const followsValue =
      previous && (previous.kind === 'name' ? !harmless.has(previous.end) : ')]}'.includes(previous.text));
    if (token.text === '(' && followsValue) return true;
    previous = token;
  }
  return false;
}
