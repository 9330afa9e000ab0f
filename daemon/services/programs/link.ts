import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { type OutputKind, refuseToReplaceOther } from '../../../protocol/output-file';
import { type Problem, ProblemError } from '../../../protocol/problem';
import type { LinkResult, linkMethod } from '../../../protocol/programs/link';
import { linkMapPath } from '../../../protocol/programs/link-map';
import { warn } from '../../../protocol/progress';
import { programAt } from '../../core/linker/find-module';
import { linkedHeader } from '../../core/linker/link';
import type { Module } from '../../core/linker/module';
import { loadGraph } from '../../core/linker/module-graph';
import { packageLabel, type SourcePackage } from '../../core/linker/sources';
import type { Outline, Test } from '../../core/linker/syntax/outline';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import type { SourceFile } from '../../core/model/source-file';
import type { Context } from '../../project/context';
import { type Build, shortHash, soleMember, withBuild } from './build';
import { refuseLinksBelow, writeChanged } from './build-folder';
import { undeclaredByDependencies } from './capability-findings';
import { locateData } from './data-paths';

const linkedKind: OutputKind = {
  flag: '--out',
  noun: 'linked file',
  recognises: (head) => head.toString().startsWith(linkedHeader),
};

export function link(context: Context, params: CheckedParamsOf<typeof linkMethod>): Promise<LinkResult> {
  const [file, out] = [params.file, params.out].map((path) => (path ? absolutePath(context.cwd, path) : undefined));
  const destination = params.out === '-' ? '-' : out;
  return withBuild(context, params, file, (build) => linkProgram(context, build, programOf(build, file), destination));
}

export interface ProgramSource {
  readonly owner: SourcePackage;
  readonly file: SourceFile;
  /** Where the program is for `mochi test`: those of the file's tests that are to run. */
  readonly tests?: readonly Test[];
}

/** The file that was named, or else the chosen member's entry file, as it is for the target. */
export function programOf(build: Build, named: AbsolutePath | undefined): ProgramSource {
  const owner = named ? build.ownerOf(named) : soleMember(build.chosen);
  const path = named ?? owner.entry;
  const file = build.files.file(owner.overrides.get(path) ?? path);
  if (file) return { owner, file };
  throw new ProblemError({
    code: 'M057_LINK_E002',
    message: `there is no file \`${path}\``,
    hint: named ? 'check the path' : 'create it, or name the file that you mean',
  });
}

const mostRelated = 9;

/** Without `out`, the linked file goes into the build folder, with its map. With `-`, nothing is written. */
export async function linkProgram(
  context: Context,
  build: Build,
  { owner, file, tests }: ProgramSource,
  out?: AbsolutePath | '-',
): Promise<LinkResult> {
  const { links } = context.daemon;
  const outline = build.files.outlineOf(file);
  const root = programAt(build.files, owner, outline, tests !== undefined);
  // A published program comes without what its tests import.
  const { modules, absent, ...found } = loadGraph(build.files, [root], (each) => each === outline && !owner.isConfined);
  const undeclared = undeclaredByDependencies(modules, owner, build.manifestsOf(owner));
  for (const warning of [...found.warnings, ...undeclared.warnings]) warn(context, warning);
  refuseUnsupported(modules, build);
  refuseProblems([...found.problems, ...undeclared.problems]);
  if (absent.length > 0) {
    const message = `not installed: ${absent.map((text) => `\`${text}\``).join(', ')}`;
    throw new ProblemError({ code: 'M057_LINK_E002', message, hint: 'run `mochi pkg fetch`' });
  }

  const { text, map } = links.link(modules, {
    dataPaths: locateData(modules, context.cwd),
    tests,
    isLowered: build.target !== 'vm3',
  });
  const about = {
    source: file.path,
    target: build.target,
    modules: modules.map(({ owner, path }) => ({ package: owner.name && packageLabel(owner), path })),
  };
  if (out === '-') return { ...about, file: out, changed: false, text: `${text}\n` };
  const output = out ?? build.outputFor(file.path, tests && variantFor(tests, outline));
  const mapPath = out ? undefined : absolutePath(linkMapPath(output));
  const contents = new Map([[output, `${text}\n`]]);
  if (mapPath) {
    contents.set(mapPath, JSON.stringify(map));
    for (const path of contents.keys()) refuseLinksBelow(build.base, path);
  } else if (map.files.some(({ path }) => build.files.realPath(absolutePath(path)) === build.files.realPath(output))) {
    throw usageError(`\`${output}\` is one of the files being linked`, 'give `--out` another path');
  } else refuseToReplaceOther(output, output, linkedKind);
  return { ...about, file: output, map: mapPath, changed: await writeChanged(contents, context.dryRun) };
}

/** The first, with the next few beside it. */
export function refuseProblems([first, ...rest]: readonly Problem[]): void {
  if (!first) return;
  const related = [...(first.related ?? []), ...rest.slice(0, mostRelated)];
  throw new ProblemError({ ...first, related: related.length > 0 ? related : undefined });
}

function variantFor(tests: readonly Test[], outline: Outline): string {
  const isAll = tests.length === outline.tests.filter(({ kind }) => kind === 'test').length;
  return isAll ? '_test' : `_test_${shortHash(tests.map(({ name }) => name).join())}`;
}

export function refuseUnsupported(modules: readonly Module[], { target }: Pick<Build, 'target'>): void {
  const owner = modules.findLast((module) => module.owner.supportsTarget === false)?.owner;
  if (!owner) return;
  throw new ProblemError({
    code: 'M057_LINK_E009',
    message: `\`${packageLabel(owner)}\` does not support the target \`${target}\``,
    hint: 'choose a target that its `[targets]` declares, or leave out `--target`',
  });
}
