import { areaOf, type Code, loadErrorCodes } from '../../../protocol/codes';
import { usageError } from '../../../protocol/failure';
import { nearest } from '../../../protocol/nearest';
import { optionalArgument } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { bold, cyan } from '../../output/paint';

interface Listing {
  readonly code: Code;
  readonly title: string;
  readonly exitStatus: 1 | 2;
}

interface Explanation extends Listing {
  readonly meaning: string;
  readonly cases: readonly { readonly cause: string; readonly mend: string }[];
}

const width = 100;
const statusMeanings = { 1: 'the answer is no', 2: 'no answer could be given' };

export const explain = defineVerb({
  name: 'explain',
  summary: 'Say what an error code means and how to fix it, or list the codes',
  examples: ['explain M057_LOCK_E001', 'explain lock_e001', 'explain solver', 'explain'],
  inputs: { code: optionalArgument('CODE', 'In any case, with or without M057_. An area alone lists its codes') },
  async call({ code: typed = '' }): Promise<Explanation | { codes: Listing[] }> {
    const declarations = await loadErrorCodes();
    const codes = (Object.keys(declarations) as Code[]).sort();
    const listingOf = (code: Code): Listing => {
      const { title, exitStatus } = declarations[code];
      return { code, title, exitStatus };
    };
    const { area, found } = lookUp(codes, typed);
    if (!found) return { codes: inArea(codes, area).map(listingOf) };
    const { meaning, cases } = declarations[found];
    // `mend` is the released name of the JSON field.
    return { ...listingOf(found), meaning, cases: cases.map(({ cause, fix }) => ({ cause, mend: fix })) };
  },
  render(result, out) {
    if ('codes' in result) return out.table(result.codes.map(({ code, title }) => [cyan(code), title]));
    const { code, title, meaning, cases, exitStatus } = result;
    out.lines([
      bold(`${code}: ${title}`),
      '',
      ...wrapped('', meaning),
      ...cases.flatMap(({ cause, mend }) => ['', ...wrapped('Cause: ', cause), ...wrapped('Fix:   ', mend)]),
      '',
      `Exit status ${exitStatus}: ${statusMeanings[exitStatus]}.`,
    ]);
  },
});

/** Takes a code as people type or paste it: `lock_e001`, `lock-1`, `error[M057_LOCK_E001]:`. */
function lookUp(codes: readonly Code[], typed: string): { area: string; found?: Code } {
  const bare = typed.toUpperCase().replace(/^ERROR|M057|[^A-Z\d]/g, '');
  const digits = /E?(\d{1,3})$/.exec(bare);
  const letters = bare.slice(0, digits?.index);
  const ending = `_E${digits?.[1]?.padStart(3, '0')}`;
  const areas = codes.map(areaOf);
  // In `cache3`, the E belongs to the area.
  const area = [letters, `${letters}E`].find((name) => areas.includes(name));
  if (bare === '' || (area && !digits)) return { area: area ?? '' };
  const found = area && inArea(codes, area).find((code) => code.endsWith(ending));
  if (found) return { area, found };
  throw usageError(`there is no error code \`${typed}\``, hintFor(codes, area ?? letters, ending));
}

function hintFor(codes: readonly Code[], letters: string, ending: string): string {
  const areas = codes.map((code) => areaOf(code).toLowerCase());
  const area = nearest(letters, areas);
  const meant = inArea(codes, area?.toUpperCase() ?? '').filter((code) => code.endsWith(ending));
  if (meant.length === 1) return `did you mean \`${meant[0]}\`?`;
  return area ? `\`mochi pkg explain ${area}\` lists the codes of that area` : '`mochi pkg explain` lists them all';
}

/** Every code where the area is empty. */
function inArea(codes: readonly Code[], area: string): Code[] {
  return codes.filter((code) => area === '' || areaOf(code) === area);
}

/** What is in backticks stays on one line, so that it can be copied. */
function wrapped(label: string, text: string): string[] {
  const lines: string[] = [];
  for (const word of text.match(/(?:`[^`]*`|\S)+/g) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && label.length + longer.length <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.map((line, index) => (index === 0 && label ? bold(label) : ' '.repeat(label.length)) + line);
}
