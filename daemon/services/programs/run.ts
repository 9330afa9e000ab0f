import { existsSync } from 'node:fs';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { didYouMean } from '../../../protocol/nearest';
import { ProblemError } from '../../../protocol/problem';
import type { Program, Programs, runMethod, testMethod } from '../../../protocol/programs/link';
import { programAt } from '../../core/linker/find-module';
import { scanImports } from '../../core/linker/imports';
import { needsNoLinking } from '../../core/linker/link';
import type { Outline } from '../../core/linker/syntax/outline';
import { tokensOf } from '../../core/linker/syntax/tokens';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import { isFolder } from '../../io/platform/files';
import type { Context } from '../../project/context';
import { type Build, withBuild } from './build';
import { linkProgram, type ProgramSource, programOf } from './link';

export function readyRun(context: Context, params: CheckedParamsOf<typeof runMethod>): Promise<Programs> {
  const file = params.file ? absolutePath(context.cwd, params.file) : undefined;
  return withBuild(context, params, file, async (build) => ({
    programs: [await ready(context, build, programOf(build, file))],
  }));
}

/** Each file that has tests is a program of its own, as it is to the compiler. */
export function readyTests(context: Context, params: CheckedParamsOf<typeof testMethod>): Promise<Programs> {
  const pathOf = (word: string): AbsolutePath => absolutePath(context.cwd, word.replace(/(^|\/)\.\.\.$/, ''));
  const paths = params.paths.map(pathOf).filter((path) => existsSync(path));
  const filters = [...params.filter, ...params.paths.filter((word) => !paths.includes(pathOf(word)))];
  return withBuild(context, params, paths[0], async (build) => {
    const places = paths.length > 0 ? paths : build.chosen.map(({ directory }) => directory);
    const found = places.flatMap((path) => (isFolder(path) ? testsUnder(build, path) : programOf(build, path)));
    const sources = [...new Map(found.map((each) => [each.file.path, withTests(build, each)])).values()];
    const programs: Program[] = [];
    for (const source of filters.length > 0 ? filtered(sources, filters) : sources) {
      programs.push({ ...(await ready(context, build, source)), tests: source.tests?.map(({ name }) => name) });
    }
    return { programs };
  });
}

function testsUnder(build: Build, folder: AbsolutePath): ProgramSource[] {
  return build.files
    .filesUnder(folder)
    .filter((path) => hasTest(build.files.file(path)?.text ?? ''))
    .map((path) => programOf(build, path));
}

function hasTest(text: string): boolean {
  for (const token of tokensOf(text.includes('test') ? text : '')) if (token.text === 'test') return true;
  return false;
}

function withTests(build: Build, source: ProgramSource): ProgramSource {
  return { ...source, tests: outlineIfItParses(build, source)?.tests.filter(({ kind }) => kind === 'test') };
}

/** A file that does not parse stays, since its tests may match, and its error must not be missed. */
function filtered(sources: readonly ProgramSource[], filters: readonly string[]): ProgramSource[] {
  const pathOf = ({ owner, file }: ProgramSource): string => portableRelative(owner.directory, file.path);
  const names = sources.flatMap(({ tests = [] }) => tests.map(({ name }) => name));
  const idle = filters.find((filter) => ![...names, ...sources.map(pathOf)].some((text) => text.includes(filter)));
  if (idle !== undefined && sources.every(({ tests }) => tests)) {
    const hint = didYouMean(idle, [...names, ...sources.map(pathOf)], 'run `mochi pkg test` for them all');
    throw usageError(`no test has \`${idle}\` in its name or in the path of its file`, hint);
  }
  return sources.flatMap((source) => {
    if (filters.some((filter) => pathOf(source).includes(filter))) return source;
    const tests = source.tests?.filter(({ name }) => filters.some((filter) => name.includes(filter)));
    return tests?.length === 0 ? [] : { ...source, tests };
  });
}

async function ready(context: Context, build: Build, program: ProgramSource): Promise<Program> {
  if (standsAlone(build, program)) return { source: program.file.path, file: program.file.path };
  const { source, file, map } = await linkProgram(context, build, program);
  return { source, file, map };
}

/**
 * A file that imports no Mochi, and has nothing that linking would fix, goes to the compiler untouched, even if it has
 * syntax that the linker does not know. The compiler reads only UTF-8, though, which linking writes.
 */
function standsAlone(build: Build, program: ProgramSource): boolean {
  const { owner, file, tests } = program;
  const outline = outlineIfItParses(build, program);
  const imports = outline?.imports ?? scanImports(file.text);
  if (!file.encoding.startsWith('utf-8') || imports.some(({ specifier }) => specifier.kind !== 'foreign')) return false;
  if (!outline) return !/^\s*export\s+(type|let|var)\b/m.test(file.text);
  const isFiltered = tests && tests.length < outline.tests.filter(({ kind }) => kind === 'test').length;
  const { outlines } = programAt(build.files, owner, outline, tests !== undefined);
  return !isFiltered && outlines.length === 1 && needsNoLinking(outline, tests);
}

function outlineIfItParses({ files }: Build, { file }: ProgramSource): Outline | undefined {
  try {
    return files.outline(file.path);
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}
