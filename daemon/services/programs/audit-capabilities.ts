import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { didYouMean } from '../../../protocol/nearest';
import type { Problem, Warning } from '../../../protocol/problem';
import type { AuditedPackage, auditCapabilitiesMethod, CapabilityAudit } from '../../../protocol/programs/capabilities';
import { warn } from '../../../protocol/progress';
import {
  type Addition,
  additionsIn,
  historyOf,
  isBuildScript,
  isHighBlast,
  stepBetween,
} from '../../core/linker/capability-history';
import { idOf, type Lock, type LockedPackage, registryOf } from '../../core/lockfile/lock';
import { splitSpecifier } from '../../core/model/name';
import type { PublishedRelease } from '../../core/model/release';
import { parseVersion, type Version } from '../../core/model/version';
import { isVendored, openVendorFolder, type VendorFolder } from '../../io/store/vendor-folder';
import type { Context } from '../../project/context';
import { forEachPackage } from '../../project/for-each-package';
import { currentLock } from '../../project/locking/ensure-lock';
import { isOfflineMiss } from '../../project/offline';
import { openProject, type Project } from '../../project/project';
import { vendorPathOf, verifyVendored } from '../../project/vendored';
import { PackageFetcher } from '../install';
import { type CapabilityFindings, capabilityFindings } from './capability-findings';
import { SourceFiles } from './source-files';
import { onDiskOf, type PackageOnDisk, readLent } from './source-packages';

type Params = CheckedParamsOf<typeof auditCapabilitiesMethod>;

/** Holds each dependency's declarations against its source, and against its earlier releases. */
export async function auditCapabilities(context: Context, params: Params): Promise<CapabilityAudit> {
  const project = openProject(context);
  const lock = await currentLock(context, project);
  const auditor = new Auditor(context, project, params, sinceByName(params.since, lock));
  const items = lock.packages.filter(({ source }) => source !== 'workspace').map((locked) => ({ locked }));
  const reports = new Map<LockedPackage, Report>();
  await forEachPackage(context, 'Scanning', items, async ({ locked }) => {
    reports.set(locked, await auditor.audit(locked));
  });
  const inOrder = items.flatMap(({ locked }) => reports.get(locked) ?? []);
  for (const warning of inOrder.flatMap(({ warnings }) => warnings)) warn(context, warning);
  return { packages: inOrder.map(({ audited }) => audited), problems: inOrder.flatMap(({ problems }) => problems) };
}

interface Report {
  readonly audited: AuditedPackage;
  readonly problems: readonly Problem[];
  readonly warnings: readonly Warning[];
}

interface Scan extends CapabilityFindings {
  readonly optional: readonly string[];
  readonly buildScripts: readonly string[];
}

class Auditor {
  readonly #sources: PackageFetcher;
  readonly #vendor: VendorFolder | undefined;

  constructor(
    private readonly context: Context,
    private readonly project: Project,
    private readonly params: Params,
    private readonly since: ReadonlyMap<string, Version>,
  ) {
    this.#sources = new PackageFetcher(context, project);
    this.#vendor = openVendorFolder(vendorPathOf(project.workspace));
  }

  async audit(locked: LockedPackage): Promise<Report> {
    const { suspicious: asked, suspiciousAsError } = this.params;
    const scan = await this.#scan(locked);
    const history = await this.#history(locked);
    const additions = additionsIn(history ?? []);
    const suspicious = asked || suspiciousAsError ? await this.#suspicions(locked, scan, history ?? [], additions) : [];
    const hint = `read what changed before you trust \`${idOf(locked)}\``;
    const flagged = suspicious.map(({ rule, message }) => ({ message: `${message} (${rule})`, hint }));
    const unknownHistory = {
      message: `the earlier releases of \`${locked.name}\` were not checked: its index is not cached`,
    };
    return {
      audited: {
        name: locked.name,
        version: locked.version.text,
        required: locked.capabilities,
        optional: scan.optional,
        used: scan.used,
        added: additions.map(({ capability, version, after }) => ({
          capability,
          version: version.text,
          after: after.text,
        })),
        suspicious,
      },
      problems: [
        ...scan.problems,
        ...additions.filter(({ step }) => step === 'patch').map((addition) => addedInPatch(locked, addition)),
        ...(suspiciousAsError ? flagged.map((warning): Problem => ({ code: 'M057_CAP_E007', ...warning })) : []),
      ],
      warnings: [...scan.warnings, ...(suspiciousAsError ? [] : flagged), ...(history ? [] : [unknownHistory])],
    };
  }

  async #scan(locked: LockedPackage): Promise<Scan> {
    const scan = (onDisk: PackageOnDisk, paths: readonly string[]): Scan => ({
      ...capabilityFindings(new SourceFiles(this.context.daemon.links), onDisk, { isOwn: false }),
      optional: onDisk.section.release.optionalCapabilities,
      buildScripts: paths.filter(isBuildScript),
    });
    const local = this.project.workspace.pathPackages.find(({ name }) => name === locked.name);
    if (locked.source === 'path' && local) return scan(onDiskOf(local), []);
    const vendor = this.#vendor && isVendored(this.#vendor, locked) ? this.#vendor : undefined;
    if (vendor) await verifyVendored(this.context.signal, vendor, locked);
    return this.#sources.withPackage(locked, vendor, async ({ folder, tree }) =>
      scan(
        readLent(folder, locked),
        tree.files.map(({ path }) => path),
      ),
    );
  }

  /** Empty for a package that no registry holds, and absent if its index cannot be had offline. */
  async #history(locked: LockedPackage): Promise<PublishedRelease[] | undefined> {
    const registry = registryOf(locked);
    if (registry === undefined) return [];
    try {
      const { releases } = await this.project.catalog.index(registry, locked.name);
      const current = releases.find(({ version }) => version.text === locked.version.text);
      return current ? historyOf(releases, current, this.since.get(locked.name) ?? this.since.get('')) : [];
    } catch (error) {
      if (isOfflineMiss(error)) return undefined;
      throw error;
    }
  }

  async #suspicions(
    locked: LockedPackage,
    { buildScripts }: Scan,
    history: readonly PublishedRelease[],
    additions: readonly Addition[],
  ): Promise<AuditedPackage['suspicious']> {
    const found: AuditedPackage['suspicious'][number][] = additions
      .filter(({ step, capability }) => step === 'minor' && isHighBlast(capability))
      .map(({ capability, version }) => ({
        rule: 'high-blast-capability-added-in-minor',
        message: `\`${locked.name}\` added \`${capability}\` in the minor release ${version.text}`,
      }));
    const first = history.slice(0, -1).find(({ version }) => stepBetween(version, locked.version) === 'patch');
    if (!first || buildScripts.length === 0) return found;

    const { version, capabilities, published } = first;
    const earlier = { ...locked, version, capabilities, digests: published };
    const before = await this.#sources.withPackage(earlier, undefined, async ({ tree }) =>
      tree.files.map(({ path }) => path),
    );
    const added = buildScripts.filter((path) => !before.includes(path)).map((path) => `\`${path}\``);
    const message = `\`${locked.name}\` added ${added.join(', ')} in a patch release after ${version.text}`;
    return added.length > 0 ? [...found, { rule: 'build-script-files-added-in-patch', message }] : found;
  }
}

function addedInPatch({ name }: LockedPackage, { capability, version, after }: Addition): Problem {
  return {
    code: 'M057_CAP_E002',
    message: `\`${name}\` added \`${capability}\` in the patch release ${version.text}, after ${after.text}`,
    hint: `stay on \`=${after.text}\`, or read the change and audit with \`--since ${name}@${version.text}\``,
  };
}

/** The key is empty for a version that holds for every package. */
function sinceByName(entries: readonly string[], { packages }: Lock): Map<string, Version> {
  const names: string[] = packages.map(({ name }) => name);
  return new Map(
    entries.map((entry) => {
      const { name, rest } = splitSpecifier(entry);
      const version = parseVersion(rest ?? name);
      if (!version) throw usageError(`\`--since ${entry}\` names no version`, 'write `1.2.0`, or `name@1.2.0`');
      if (rest !== undefined && !names.includes(name)) {
        throw usageError(`\`${name}\` is not in the lock`, didYouMean(name, names, 'see `mochi pkg tree`'));
      }
      return [rest === undefined ? '' : name, version];
    }),
  );
}
