import { type Problem, ProblemError, type Warning } from '../../../protocol/problem';
import { moduleAt, modulesHolding, programAt } from '../../core/linker/find-module';
import { scanImports } from '../../core/linker/imports';
import type { ModuleFiles } from '../../core/linker/module';
import { loadGraph } from '../../core/linker/module-graph';
import { namespaceOf } from '../../core/linker/namespace';
import { packageLineWarnings } from '../../core/linker/package-line';
import { pitfallsOf } from '../../core/linker/pitfalls';
import type { SourcePackage } from '../../core/linker/sources';
import { piecesOf } from '../../core/linker/statement-order';
import type { Lock } from '../../core/lockfile/lock';
import { wholeLock } from '../../core/lockfile/select';
import { dependencyKeyPath } from '../../core/manifest/manifest';
import { compareText, sortedUnique } from '../../core/model/collections';
import { importNameOf } from '../../core/model/dependency';
import { type AbsolutePath, portableRelative } from '../../core/model/path';
import { placeOf } from '../../core/model/source-file';
import type { Target } from '../../core/model/target';
import type { LocalPackage, Overlay, Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { capabilityFindings, undeclaredByDependencies } from './capability-findings';
import { devImportProblems } from './dev-imports';
import { SourceFiles } from './source-files';
import { memberSources, onDiskOf } from './source-packages';

export interface SourceFindings {
  readonly files: number;
  /** By file and place. `M057_LINK_E010`, an unused dependency, stops nothing from running. */
  readonly problems: readonly Problem[];
  readonly warnings: readonly Warning[];
}

/**
 * Checks every Mochi file of the workspace's members. It fetches and writes nothing: calls into a package that is not
 * installed go unchecked. `lock` must be fresh, or absent.
 */
export function checkSources(
  { daemon }: Pick<Context, 'daemon'>,
  workspace: Workspace,
  lock: Lock | undefined,
  overlay?: Overlay,
): SourceFindings {
  const files = new SourceFiles(daemon.links, overlay);
  const checks = (workspace.chosen ?? workspace.members).map(
    (member) => new MemberCheck(files, workspace, member, lock),
  );
  for (const check of checks) check.run();
  return {
    files: checks.reduce((sum, { paths }) => sum + paths.length, 0),
    problems: inOrder(
      checks.flatMap(({ member, problems }) =>
        member === workspace.current ? problems : problems.map((problem) => namingMember(problem, member)),
      ),
    ),
    warnings: inOrder(checks.flatMap(({ warnings }) => warnings)),
  };
}

/** From outside a member's folder, an edit of its manifest has to say whose is meant. */
function namingMember(problem: Problem, { name }: LocalPackage): Problem {
  return { ...problem, hint: problem.hint?.replace(/(?<=pkg (?:add|remove) [^`]+)(?=`)/, ` -p ${name}`) };
}

class MemberCheck {
  readonly paths: readonly AbsolutePath[];
  readonly problems: Problem[] = [];
  readonly warnings: Warning[] = [];

  constructor(
    private readonly files: SourceFiles,
    private readonly workspace: Workspace,
    readonly member: LocalPackage,
    private readonly lock: Lock | undefined,
  ) {
    this.paths = files.filesUnder(member.directory);
  }

  run(): void {
    const { targetSettings } = onDiskOf(this.member).section;
    for (const target of sortedUnique<Target>(['vm3', ...targetSettings.keys()])) this.#checkTarget(target);
    this.#checkDependenciesAreUsed();
    this.#report(capabilityFindings(this.files, onDiskOf(this.member), { isOwn: true }));
  }

  #report({ problems, warnings }: Omit<SourceFindings, 'files'>): void {
    for (const problem of problems) this.problems.push(problem);
    for (const warning of warnings) this.warnings.push(warning);
  }

  #checkTarget(target: Target): void {
    const owner = memberSources(this.workspace, this.member, { lock: this.lock, selection: wholeLock, target });
    const entry = this.#entryOf(owner);
    // The files that no target replaces read the same on each, so one pass over them all is enough.
    const others = target === 'vm3' ? this.paths : [...owner.overrides.keys()];
    const outlines = others.flatMap(
      (path) => this.#attempt(() => this.files.outline(owner.overrides.get(path) ?? path)) ?? [],
    );
    const roots = [...entry, ...(this.#attempt(() => modulesHolding(this.files, owner, outlines)) ?? [])];
    const graph = loadGraph(this.files, roots, (_, module) => module.owner === owner);
    this.#report(graph);
    // The other members are checked in their own turn.
    const fetched = graph.modules.filter(
      (module) => !this.workspace.members.some(({ name }) => name === module.owner.name),
    );
    this.#report(undeclaredByDependencies(fetched, owner, [this.member.manifest, this.workspace.rootManifest]));
    for (const module of graph.modules.filter((module) => module.owner === owner)) {
      this.#attempt(() => piecesOf(module));
      if (target === 'vm3') this.#report({ problems: [], warnings: pitfallsOf(module) });
    }
    this.#report({ problems: [], warnings: packageLineWarnings(this.files, owner, outlines) });
    this.#report({ problems: this.#attempt(() => devImportProblems(this.files, owner, entry)) ?? [], warnings: [] });
    for (const [original, standIn] of owner.overrides) this.#checkOverride(owner, target, original, standIn);
  }

  #checkOverride(owner: SourcePackage, target: Target, original: AbsolutePath, standIn: AbsolutePath): void {
    const [wanted, given] = [original, standIn].map((path) => this.#attempt(() => this.files.outline(path)));
    if (!wanted || !given) return;
    const exported = namespaceOf({ outlines: [given] }).exports;
    for (const declaration of wanted.declarations) {
      if (!declaration.exported || exported.has(declaration.name)) continue;
      const path = portableRelative(owner.directory, standIn);
      this.problems.push({
        code: 'M057_LINK_E008',
        message: `\`${path}\` replaces this file for \`${target}\`, but does not export \`${declaration.name}\``,
        hint: 'export the same names from both',
        ...placeOf(wanted.file, declaration),
      });
    }
  }

  /** By tokens, so that a file with a syntax error still counts. */
  #checkDependenciesAreUsed(): void {
    const { release, manifest, name: memberName } = this.member;
    const imported = new Set(
      this.paths
        .flatMap((path) => scanImports(this.#attempt(() => this.files.file(path))?.text ?? ''))
        .flatMap(({ specifier }) => (specifier.kind === 'package' ? [specifier.name] : [])),
    );
    for (const dependency of release.dependencies) {
      const name = importNameOf(dependency);
      if (dependency.kind === 'build' || imported.has(name)) continue;
      this.problems.push({
        code: 'M057_LINK_E010',
        message: `\`${memberName}\` never imports \`${name}\``,
        hint: `run \`mochi pkg remove ${name}\``,
        ...manifest.placeOfKey(dependencyKeyPath(dependency)),
      });
    }
  }

  /** As importers get it, if it has anything for them. */
  #entryOf(owner: SourcePackage): ModuleFiles[] {
    const module = this.#attempt(() => moduleAt(this.files, owner, owner.entry));
    const outline = module?.outlines.find(({ file }) => file.path === module.path);
    if (!module || !outline || namespaceOf(module).exports.size > 0) return module ? [module] : [];
    return [programAt(this.files, owner, outline, false)];
  }

  #attempt<Result>(read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      this.problems.push(error.problem);
      return undefined;
    }
  }
}

/** A file may be reached from several members and targets, and its faults are said once. */
function inOrder<Finding extends Warning>(findings: readonly Finding[]): Finding[] {
  const distinct = new Map(findings.map((finding) => [JSON.stringify([finding.location, finding.message]), finding]));
  const nowhere = { file: '', line: 0, column: 0 };
  return [...distinct.values()].sort(
    ({ location: a = nowhere }, { location: b = nowhere }) =>
      compareText(a.file, b.file) || a.line - b.line || a.column - b.column,
  );
}
