import type { Code } from '../../protocol/codes';
import { didYouMean } from '../../protocol/nearest';
import { ProblemError } from '../../protocol/problem';
import type { Task } from '../../protocol/progress';
import { shellWord } from '../../protocol/shell-word';
import type { Lock, LockedPackage } from '../core/lockfile/lock';
import { listOf } from '../core/model/english-list';
import { isPackageName, nameHint, type PackageName, splitSpecifier } from '../core/model/name';
import { parseRange, type Range, withinBounds } from '../core/model/range';
import { parseVersion } from '../core/model/version';
import type { Project } from './project';

export interface Specifier {
  readonly name: PackageName;
  readonly range?: Range;
}

/** `name` or `name@range`, as in a manifest. */
export function parseSpecifier(text: string, task?: Task): Specifier {
  return noted(
    task,
    text,
    parse(text, () => false),
  );
}

/** `name` or `name@version`, where a bare `1.2.3` is that version and a bare `1.2` any of `1.2.*`. */
export function parseVersionSpecifier(text: string, task?: Task): Specifier {
  return noted(
    task,
    text,
    parse(text, (rest) => /^\d[^\s,]*$/.test(rest)),
  );
}

/** As `info` reads it: only a whole version means itself, and a fault is one of usage. */
export function parseExactSpecifier(text: string, task?: Task): Specifier {
  return noted(
    task,
    text,
    parse(text, (rest) => parseVersion(rest) !== undefined, 'M057_USAGE_E001'),
  );
}

/** A name that a member gave a dependency with `package =` stands for that package, unless one of that name is locked. */
export function withoutAlias({ workspace, stored }: Project, specifier: Specifier): Specifier {
  if (stored?.lock?.packages.some(({ name }) => name === specifier.name)) return specifier;
  const declared = workspace.members.flatMap(({ release }) => release.dependencies);
  return { ...specifier, name: declared.find(({ alias }) => alias === specifier.name)?.name ?? specifier.name };
}

/** Verbs differ in what a bare `1.2` means, so each says what it took it for, unless that is the very version. */
function noted(task: Task | undefined, text: string, specifier: Specifier): Specifier {
  const { range } = specifier;
  const bare = /@(\d+(?:\.\d+){1,2})$/.exec(text)?.[1];
  const [lower, upper] = [range?.lower?.version.text, range?.upper?.version.text.replace(/-0$/, '')];
  if (!task || !bare || lower === upper) return specifier;
  const meant = range?.text === bare ? `^${bare}` : `${bare}.x`;
  const message = `\`${text}\` is taken as \`${meant}\` (>=${lower}, <${upper})`;
  task.report({ kind: 'note', message });
  return specifier;
}

function parse(text: string, isExact: (rest: string) => boolean, code?: Code): Specifier {
  const { name, rest } = splitSpecifier(text);
  if (!isPackageName(name)) {
    const message = `\`${name}\` is not a package name`;
    throw new ProblemError({ code: code ?? 'M057_MANIFEST_E003', message, hint: nameHint(name) });
  }
  if (rest === undefined || rest === 'latest') return { name };
  const range = parseRange(isExact(rest) ? `=${rest}` : rest);
  if (!('fault' in range)) return { name, range };
  const message = `\`${text}\` has no valid range: ${range.fault}`;
  throw new ProblemError({ code: code ?? 'M057_MANIFEST_E006', message, hint: range.hint });
}

/** The locked versions that a specifier means. There is at least one. */
export function findLocked({ packages }: Pick<Lock, 'packages'>, { name, range }: Specifier): LockedPackage[] {
  const named = packages.filter((locked) => locked.name === name);
  const matching = named.filter(({ version }) => !range || withinBounds(range, version));
  if (matching.length > 0) return matching;
  if (named.length === 0)
    throw notADependency(
      name,
      packages.map((locked) => locked.name),
    );
  throw new ProblemError({
    code: 'M057_LOCK_E009',
    message: `the project has \`${name}\` at ${listOf(named.map(({ version }) => version.text))}, not at ${range?.text}`,
    hint: `\`mochi pkg why-not ${shellWord(`${name}@${range?.text.replace(/^=/, '')}`)}\` says why`,
  });
}

export function notADependency(
  name: string,
  known: readonly string[],
  message = `the project does not depend on \`${name}\``,
): ProblemError {
  const scoped = known.find((other) => other.endsWith(`/${name}`));
  const hint = scoped
    ? `did you mean \`${scoped}\`?`
    : didYouMean(name, known, '`mochi pkg tree` shows what it depends on');
  return new ProblemError({ code: 'M057_LOCK_E009', message, hint });
}
