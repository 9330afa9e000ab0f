import { asProblem, usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import type { ExecResult, execMethod } from '../../../protocol/programs/exec';
import { scanCapabilities } from '../../core/linker/capability-scan';
import { programAt } from '../../core/linker/find-module';
import type { Module } from '../../core/linker/module';
import { loadGraph } from '../../core/linker/module-graph';
import { packageLabel } from '../../core/linker/sources';
import { idOf, type Lock } from '../../core/lockfile/lock';
import { manifestFileName } from '../../core/manifest/manifest';
import { tomlText } from '../../core/manifest/toml-text';
import { at, groupBy, sortedUnique } from '../../core/model/collections';
import { isPackageName, nameHint, type PackageName, splitSpecifier } from '../../core/model/name';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { parseRange } from '../../core/model/range';
import { registryFor } from '../../core/model/registry-name';
import { readBytes } from '../../io/platform/files';
import { writableHome } from '../../io/platform/writable-home';
import { endpointsOf, readRegistrySettings } from '../../io/registry/settings';
import { readWorkspace } from '../../io/workspace/read-workspace';
import { withWriteLock } from '../../io/workspace/write-lock';
import type { Context } from '../../project/context';
import { findRelease } from '../../project/find-release';
import { commitLock, planLock } from '../../project/locking/plan-lock';
import { projectOf } from '../../project/project';
import { catalogFor } from '../../project/registry-access';
import { selectionOf } from '../../project/selection';
import { installPackages, needsFetching } from '../install';
import { type Build, shortHash } from './build';
import { writeChanged } from './build-folder';
import { linkProgram, programOf } from './link';
import { SourceFiles } from './source-files';
import { memberSources } from './source-packages';

/**
 * Readies the newest fitting release of a published program. It is the one dependency of a project in the cache, so
 * its lock still stops a changed hash or signer.
 */
export async function exec(context: Context, params: CheckedParamsOf<typeof execMethod>): Promise<ExecResult> {
  const { name, range } = parseWanted(params.package);
  const home = homeOf(context, name);
  await refuseUnknown(context, name);
  const root = absolutePath(home, shortHash(range));
  await writeChanged(new Map([[absolutePath(root, manifestFileName), manifestFor(name, range)]]), false);

  return withWriteLock(context, context.daemon.home, root, async () => {
    const { lock, build } = await install(context, root, name);
    const program = programOf(build, undefined);
    const outline = build.files.outlineOf(program.file);
    const { modules } = loadGraph(build.files, [programAt(build.files, program.owner, outline, false)], () => false);
    refuseLibrary(at(modules, -1));
    const { source, file, map } = await linkProgram(context, build, program);

    const capabilities = capabilitiesOf(lock, modules);
    const consentFile = absolutePath(home, 'accepted.txt');
    const accepted = readBytes(consentFile)?.toString().split('\n').filter(Boolean) ?? [];
    const added = capabilities.map(({ capability }) => capability).filter((word) => !accepted.includes(word));
    const about = { name, version: program.owner.version?.text ?? '', capabilities, added };
    if (!params.acceptAll && added.some((word) => !params.accept.includes(word))) return about;
    if (added.length > 0)
      await writeChanged(new Map([[consentFile, `${[...accepted, ...added].join('\n')}\n`]]), false);
    return { ...about, program: { source, file, map } };
  });
}

function parseWanted(text: string): { name: PackageName; range: string } {
  const { name, rest = '*' } = splitSpecifier(text);
  if (!isPackageName(name)) {
    const isPath = /^[./]|\.mochi$/.test(text);
    throw usageError(
      `\`${name}\` is not a package name`,
      isPath ? 'run a file with `mochi pkg run FILE`' : nameHint(name),
    );
  }
  const range = parseRange(rest === 'latest' ? '*' : rest);
  if ('fault' in range) throw usageError(`invalid version range \`${rest}\`: ${range.fault}`, range.hint);
  return { name, range: range.text };
}

/** The solver would blame a manifest that the user never wrote. */
async function refuseUnknown(context: Context, name: PackageName): Promise<void> {
  const { cwd, env, registry: registryFlag } = context;
  const catalog = catalogFor(context, { cwd, env, registryFlag });
  await findRelease(catalog, catalog.registryOf(name), { name }).catch((error: unknown) => {
    if (asProblem(error).problem.code === 'M057_INDEX_E008') throw error;
  });
}

/** Consent is for a name at one registry. No project has a say in which that is. */
function homeOf({ cwd, env, registry: registryFlag, daemon }: Context, name: PackageName): AbsolutePath {
  const settings = readRegistrySettings({ cwd, env, registryFlag });
  const [{ address }] = endpointsOf(settings, registryFor(settings, name));
  return absolutePath(
    writableHome(daemon.home, 'exec'),
    'exec',
    `${name.replace(/\W+/g, '_')}-${shortHash(`${address.text} ${name}`)}`,
  );
}

function manifestFor(name: PackageName, range: string): string {
  const own = name === 'exec' ? 'mochi-exec' : 'exec';
  return `[package]\nname = "${own}"\nversion = "0.0.0"\n\n[dependencies]\n${tomlText(name)} = ${tomlText(range)}\n`;
}

/** The build's one chosen package is the program. */
async function install(context: Context, root: AbsolutePath, name: PackageName): Promise<{ lock: Lock; build: Build }> {
  const project = projectOf(context, readWorkspace(context, root, context.env));
  const { workspace } = project;
  const plan = await planLock(context, project, { refresh: true, acceptCapabilities: true, withoutFixes: true });
  const { lock } = plan;
  await installPackages(context, project, lock, lock.packages);
  await commitLock(context, plan);
  const selection = selectionOf(workspace, {
    target: 'vm3',
    features: [],
    allFeatures: false,
    noDefaultFeatures: false,
  });
  const owner = memberSources(workspace, at(workspace.members, 0), { lock, selection, target: 'vm3' }).dependency(
    name,
  )?.package;
  if (!owner) throw new Error(`${name} is locked and fetched, and yet not installed`);
  const build: Build = {
    target: 'vm3',
    files: new SourceFiles(context.daemon.links),
    chosen: [owner],
    base: root,
    ownerOf: () => owner,
    outputFor: () => absolutePath(root, '.mochi', 'build', `${owner.version?.text}.mochi`),
    manifestsOf: () => [],
  };
  return { lock, build };
}

/** A `let` may be there for what it calls, so only a module without any code is surely no program. */
function refuseLibrary({ owner, outlines }: Module): void {
  const hasCode = outlines.some(({ statementStarts, declarations, imports, tests }) => {
    const idle = declarations
      .filter(({ kind, exported }) => kind !== 'variable' || exported)
      .map(({ extent }) => extent);
    const starts = new Set([...idle, ...tests, ...imports.map(({ span }) => span)].map(({ start }) => start));
    return statementStarts.some((start) => !starts.has(start));
  });
  if (hasCode) return;
  const message = `\`${packageLabel(owner)}\` is a library: its entry file has nothing to run`;
  throw usageError(message, `use it in a project, with \`mochi pkg add ${owner.name}\``);
}

function capabilitiesOf({ packages }: Lock, modules: readonly Module[]): ExecResult['capabilities'] {
  const declared = packages
    .filter(needsFetching)
    .flatMap((locked) => locked.capabilities.map((capability) => ({ capability, id: idOf(locked) })));
  // An optional capability is in no lock, and its code is linked all the same.
  const used = modules.flatMap(({ owner, outlines }) =>
    scanCapabilities(outlines).map(({ capability = 'eval' }) => ({ capability, id: packageLabel(owner) })),
  );
  const users = groupBy([...declared, ...used], ({ capability }): string => capability);
  return sortedUnique(users.keys()).map((capability) => ({
    capability,
    packages: sortedUnique((users.get(capability) ?? []).map(({ id }) => id)),
  }));
}
