import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Problem, ProblemError, type Warning } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { isTestFile, moduleAt, modulesHolding } from '../../core/linker/find-module';
import { linkModules } from '../../core/linker/link';
import type { ModuleFiles } from '../../core/linker/module';
import { loadGraph, type ModuleGraph } from '../../core/linker/module-graph';
import type { SourcePackage } from '../../core/linker/sources';
import { idOf, type Lock } from '../../core/lockfile/lock';
import { wholeLock } from '../../core/lockfile/select';
import type { PackageSection } from '../../core/manifest/manifest';
import { sortedUnique } from '../../core/model/collections';
import { type AbsolutePath, absolutePath, isWithin } from '../../core/model/path';
import { placeOf } from '../../core/model/source-file';
import type { Target } from '../../core/model/target';
import { typeCheck } from '../../io/compiler/type-check';
import { fileProblem } from '../../io/platform/file-errors';
import { removeTree } from '../../io/platform/files';
import { unpack } from '../../io/tarball/unpack';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { isOfflineMiss } from '../../project/offline';
import type { Project } from '../../project/project';
import { devImportProblems } from './dev-imports';
import { installSources } from './install-sources';
import { SourceFiles } from './source-files';
import { memberSources } from './source-packages';

/** A member's tarball, and what the manifest in it says. */
export interface Packed {
  readonly member: LocalPackage;
  readonly bytes: Uint8Array;
  readonly section: PackageSection;
}

/**
 * Unpacks a tarball in a clean folder, and checks it there as a user would get it: each file but tests and examples
 * parses, its imports are declared and found, and it type-checks where a compiler is at hand.
 */
export async function verifyPackage(context: Context, project: Project, lock: Lock, packed: Packed): Promise<void> {
  const id = idOf({ name: packed.member.name, version: packed.member.release.version });
  context.report({ kind: 'work', title: `Verifying ${id}` });
  const scratch = await mkdtemp(join(tmpdir(), 'mochi-verify-')).catch((error: unknown) => {
    throw fileProblem(error, 'write', tmpdir());
  });
  const verification = new Verification(context, project, lock, packed, absolutePath(scratch));
  try {
    await unpack(context.signal, packed.bytes, id, verification.directory);
    await verification.run();
  } catch (error) {
    const isFault = error instanceof ProblemError && /_(LINK|RESOLVE)_/.test(error.problem.code);
    throw isFault ? new ProblemError(verification.forTheAuthor(id, error.problem)) : error;
  } finally {
    await removeTree(scratch);
  }
}

class Verification {
  readonly directory: AbsolutePath;
  readonly #files: SourceFiles;

  constructor(
    private readonly context: Context,
    private readonly project: Project,
    private readonly lock: Lock,
    private readonly packed: Packed,
    private readonly scratch: AbsolutePath,
  ) {
    this.directory = absolutePath(scratch, 'package');
    this.#files = new SourceFiles(context.daemon.links);
  }

  async run(): Promise<void> {
    const targets = sortedUnique<Target>(['vm3', ...this.packed.section.targetSettings.keys()]);
    const lacksDependencies = targets.some((target) => this.#load(target).graph.absent.length > 0);
    if (lacksDependencies) await this.#installDependencies();
    for (const target of targets) {
      const { roots, graph } = this.#load(target);
      if (target === 'vm3' && graph.absent.length === 0) await this.#typeCheck(roots, graph);
    }
  }

  /** With its places in the author's own files. */
  forTheAuthor(id: string, problem: Problem): Problem {
    const moved = <Finding extends Warning>(finding: Finding): Finding => {
      const { location, message } = finding;
      const inSources = (text: string): string => text.replaceAll(this.directory, () => this.packed.member.directory);
      return {
        ...finding,
        message: inSources(message),
        location: location && { ...location, file: inSources(location.file) },
      };
    };
    const { message, hint, ...rest } = moved(problem);
    const ifLeftOut =
      'if the file is there, `include`, `exclude`, `.mochiignore` or `.gitignore` keeps it out of the tarball';
    return {
      ...rest,
      code: 'M057_LINK_E012',
      message: `\`${id}\` would not work once published: ${message}`,
      hint: `${problem.code === 'M057_LINK_E002' ? ifLeftOut : hint}; \`--no-verify\` publishes it anyway`,
      related: problem.related?.map(moved),
    };
  }

  /** Throws the first fault that it finds. */
  #load(target: Target): { roots: ModuleFiles[]; graph: ModuleGraph } {
    const { project, lock, packed, directory } = this;
    const { member, section } = packed;
    const unpacked = {
      ...member,
      directory,
      release: section.release,
      manifest: { ...member.manifest, package: section },
    };
    const owner = memberSources({ ...project.workspace, root: this.scratch }, unpacked, {
      lock,
      selection: wholeLock,
      target,
    });
    const entry = [moduleAt(this.#files, owner, owner.entry) ?? []].flat();
    const roots = [...entry, ...(target === 'vm3' ? this.#otherModules(owner, entry) : [])];
    const graph = loadGraph(this.#files, roots, () => false);
    const [first] = [
      ...graph.problems,
      ...devImportProblems(this.#files, owner, entry),
      ...importsFromOutside(owner, graph),
    ];
    if (first) throw new ProblemError(first);
    return { roots, graph };
  }

  /** An importer can reach these by their path. Those that serve one target are checked with it. */
  #otherModules(owner: SourcePackage, entry: readonly ModuleFiles[]): ModuleFiles[] {
    const inside = (path: string): AbsolutePath => absolutePath(this.directory, path);
    const ofTargets = [...this.packed.section.targetSettings.values()].flatMap(({ entrypoint, fileOverrides }) =>
      [entrypoint ?? [], ...fileOverrides.values()].flat().map(inside),
    );
    const { modules } = loadGraph(this.#files, entry, () => false);
    const reached = new Set([
      ...ofTargets,
      ...modules.flatMap(({ outlines }) => outlines.map(({ file }) => file.path)),
    ]);
    const outlines = this.#files
      .filesUnder(this.directory, ['tests', 'examples'].map(inside))
      .flatMap((path) => (isTestFile(path) || reached.has(path) ? [] : (this.#files.outline(path) ?? [])));
    return modulesHolding(this.#files, owner, outlines);
  }

  async #installDependencies(): Promise<void> {
    const { context, project, lock } = this;
    const selection = { ...wholeLock, members: [this.packed.member.name], dev: false };
    try {
      await installSources(context, project, lock, selection, this.scratch);
    } catch (error) {
      if (!isOfflineMiss(error)) throw error;
      const message = 'some packages are not available offline, so neither calls into them nor types are checked';
      warn(context, { message, hint: 'run `mochi pkg fetch` once without `--offline`' });
    }
  }

  async #typeCheck(roots: readonly ModuleFiles[], { modules }: ModuleGraph): Promise<void> {
    const imported = new Set(modules.flatMap(({ imports }) => Array.from(imports.values(), ({ path }) => path)));
    for (const root of roots.filter(({ path }) => !imported.has(path))) {
      const graph = loadGraph(this.#files, [root], () => false);
      const problem = await typeCheck(this.context, this.scratch, linkModules(graph.modules));
      if (problem) throw new ProblemError(problem);
    }
  }
}

function importsFromOutside(owner: SourcePackage, { modules }: ModuleGraph): Problem[] {
  return modules.flatMap(({ outlines, imports }) =>
    outlines.flatMap(({ file, imports: sources }) =>
      sources.flatMap((source): Problem[] => {
        const target = imports.get(source);
        if (target?.owner !== owner || isWithin(owner.directory, target.path)) return [];
        const message = `\`${source.text}\` is outside the package`;
        const hint = 'move that module into the package, or make it a dependency';
        return [{ code: 'M057_LINK_E005', message, hint, ...placeOf(file, source.textSpan) }];
      }),
    ),
  );
}
