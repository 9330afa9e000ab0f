import type { CheckedParamsOf } from '../../../protocol/method';
import type { Program, Programs, runMethod, testMethod } from '../../../protocol/programs/link';
import { scanImports } from '../../core/linker/imports';
import { tokenize } from '../../core/linker/syntax/tokens';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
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
  const paths = params.paths.map((path) => absolutePath(context.cwd, path.replace(/(^|\/)\.\.\.$/, '')));
  return withBuild(context, params, paths[0], async (build) => {
    const places = paths.length > 0 ? paths : build.chosen.map(({ directory }) => directory);
    const sources = places.flatMap((path) => (isFolder(path) ? testsUnder(build, path) : programOf(build, path)));
    const programs: Program[] = [];
    for (const source of new Map(sources.map((each) => [each.file.path, each])).values()) {
      programs.push(await ready(context, build, source));
    }
    return { programs };
  });
}

function testsUnder(build: Build, folder: AbsolutePath): ProgramSource[] {
  return build.files
    .filesUnder(folder)
    .filter((path) => tokenize(build.files.file(path)?.text ?? '').some(({ text }) => text === 'test'))
    .map((path) => programOf(build, path));
}

/**
 * A file that imports no Mochi goes to the compiler untouched, even if it has syntax that the linker does not know.
 * The compiler reads only UTF-8, though, which linking writes.
 */
async function ready(context: Context, build: Build, program: ProgramSource): Promise<Program> {
  const { path, text, encoding } = program.file;
  const standsAlone = scanImports(text).every(({ specifier }) => specifier.kind === 'foreign');
  if (standsAlone && encoding.startsWith('utf-8')) return { source: path, file: path };
  const { source, file, map } = await linkProgram(context, build, program);
  return { source, file, map };
}
