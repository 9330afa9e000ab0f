// Two of the compiler's faults come of what a function's registers hold, and code that runs in a new function is free
// of both. They are stale globals, and the variants here.

import { definitionOf } from './binding';
import type { Edit } from './edits';
import type { Module } from './module';
import { type Mention, spanOf } from './syntax/mentions';
import { type Outline, statementsOf } from './syntax/outline';

/**
 * Evaluates an expression in a function of its own, and keeps its type. It begins with a keyword, so it cannot continue
 * the statement before it, and the list keeps both calls out of tail position.
 */
export const inNewFrame = { before: 'match 0 { _ => fun() => [', after: '] }()[0]' };

/**
 * In one function, each variant without fields comes out as the first that was named there, and as nonsense after a
 * string that spells it. The top-level code of all modules is one function.
 */
export function plainVariantEdits(module: Module, outline: Outline): Edit[] {
  const edits: Edit[] = [];
  for (const statement of statementsOf(outline)) {
    const uses: Mention[] = [];
    const variants = new Set<{ readonly name: string }>();
    for (const mention of outline.mentions.within(statement)) {
      const declaration = mention.role === 'value' ? definitionOf(module, outline, mention)?.declaration : undefined;
      if (declaration?.kind !== 'variant' || declaration.fields.length > 0) continue;
      uses.push(mention);
      variants.add(declaration);
    }
    const [first] = variants;
    if (!first) continue;
    const isSpelled = outline.file.text.slice(statement.start, statement.end).includes(`"${first.name}"`);
    const isSafe = variants.size === 1 && !isSpelled && uses.every(({ inFunction }) => inFunction);
    for (const use of isSafe ? [] : uses) edits.push({ ...spanOf(use), ...inNewFrame });
  }
  return edits;
}
