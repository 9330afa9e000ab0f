import type { Warning } from '../../../../protocol/problem';
import { listOfLiterals } from '../../../core/model/english-list';
import { type IgnoreFile, isIgnoredBy } from './ignore-file';
import { isAtOrBelow, loosely, type Pattern } from './patterns';

type Rule = Pick<Pattern, 'written' | 'place' | 'matches'>;

/** `exclude` and `.mochiignore`. It remembers what they met, to tell which pattern was of no use. A folder's path ends in a slash. */
export class Exclusions {
  readonly #ruleSets: Rule[][];
  readonly #keptOut: string[] = [];
  readonly #neverIncluded: string[] = [];

  constructor(private readonly exclude: readonly Pattern[]) {
    const rules = exclude.map((each) => ({ ...each, matches: (path: string) => each.matches(withoutSlash(path)) }));
    this.#ruleSets = [rules];
  }

  /** Only for the package's own files: a pattern of the workspace's may be meant for another member. */
  expectUseOf(files: readonly IgnoreFile[]): void {
    this.#ruleSets.push(...files.map((file) => file.patterns()));
  }

  keepOut(path: string, ignoreFiles: readonly IgnoreFile[]): boolean {
    const isOut = this.exclude.some((each) => each.matches(withoutSlash(path))) || isIgnoredBy(ignoreFiles, path);
    if (isOut) this.#keptOut.push(path);
    return isOut;
  }

  noteNeverIncluded(path: string): void {
    this.#neverIncluded.push(path);
  }

  /** One for each pattern that seems to miss a packed file, and one for the other idle patterns of each file. */
  warnings(packed: readonly string[]): Warning[] {
    return this.#ruleSets.flatMap((rules) => {
      const warnings: Warning[] = [];
      const idle: Rule[] = [];
      for (const rule of rules.filter(({ matches }) => !this.#keptOut.some(matches))) {
        const missed = packed.find(loosely(rule.written).matches);
        if (missed !== undefined) warnings.push(nearMiss(rule, missed));
        else if (!this.#isMoot(rule)) idle.push(rule);
      }
      if (idle[0]) {
        const patterns = idle.map(({ written }) => written);
        const message = `${listOfLiterals(patterns, 6)} ${idle.length === 1 ? 'keeps' : 'keep'} nothing out of the tarball`;
        const hint = 'check the spelling against `mochi pkg pack --dry-run`, or remove what is not needed';
        warnings.push({ message, hint, ...idle[0].place });
      }
      return warnings;
    });
  }

  /** What it names is there, and stays out in any case. */
  #isMoot({ written, matches }: Rule): boolean {
    const start = written.replace(/^\.?\//, '');
    return this.#neverIncluded.some((path) => matches(path) || isAtOrBelow(start, withoutSlash(path)));
  }
}

function nearMiss({ written, place }: Rule, missed: string): Warning {
  return {
    message: `\`${written}\` keeps nothing out, and \`${missed}\` is packed`,
    hint: 'write the path as it is there, with its case and with forward slashes; `**/` in front matches at any depth',
    ...place,
  };
}

function withoutSlash(path: string): string {
  return path.replace(/\/$/, '');
}
