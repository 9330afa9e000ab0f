// `[workspace]` and `[registry]`: the tables that set up a whole project and not one package.

import { compareText, sortedUnique } from '../model/collections';
import { type Dependency, importNameOf } from '../model/dependency';
import { parseDuration } from '../model/duration';
import { isRegistryName, isScope, type PackageName } from '../model/name';
import { type Field, isTable } from './field';
import type { AlternateRegistry, RegistrySection, WorkspaceSection } from './manifest';
import { readDependencies } from './read-dependency';
import { readInheritable } from './read-package';
import { leavesFolder, normalPath, readName, readWords, targetWords } from './read-values';
import { inheritableKeys, schema } from './schema';

export function readWorkspaceSection(section: Field): WorkspaceSection {
  section.withKeys(schema.workspace);
  section.get('resolver').oneOf({ noun: 'resolver', code: 'M057_MANIFEST_E013', words: ['pubgrub'] });
  readInheritable(section.get('package').withKeys(inheritableKeys));
  const multiVersion = section.get('allow-multi-version');
  const defaults = [section.get('targets').withKeys(['default']).get('default'), section.get('default-target')];
  return {
    members: section.get('members').list(readPattern) ?? [],
    exclude: section.get('exclude').list(readPattern) ?? [],
    dependencies: readRootDependencies(section.get('dependencies')),
    defaultTargets: defaults.map((field) => readWords(field, targetWords)).find(Boolean),
    overrides: readOverrides(section.get('overrides')),
    allowMultiVersion: readNames(
      isTable(multiVersion.value) ? multiVersion.withKeys(['members']).get('members') : multiVersion,
    ),
    minReleaseAgeMs: readDuration(section.get('min-release-age')),
    minReleaseAgeExclude: readNames(section.get('min-release-age-exclude')),
    vendor: section.get('vendor').string(),
    ignoredAdvisories: readIgnores(section.get('audit').withKeys(schema.audit)),
  };
}

export function readRegistrySection(section: Field): RegistrySection {
  section.withKeys(schema.registry);
  const taken = new Set(['default']);
  return {
    default: section.get('default').string(),
    fallback: section.get('fallback').string(),
    alternates: section.get('alternate').list((table) => readAlternate(table, taken)) ?? [],
  };
}

const maxPatternLength = 1000;

function readPattern(field: Field): string | undefined {
  const pattern = field.string();
  if (pattern === undefined) return undefined;
  if (leavesFolder(pattern)) {
    const hint = 'members live below the root; use a `path` dependency for a package elsewhere';
    return field.fail('M057_WORKSPACE_E004', `the pattern \`${pattern}\` leaves the workspace`, hint);
  }
  if (pattern.length <= maxPatternLength && !/^!|\0/.test(pattern)) return normalPath(pattern);
  const hint = 'write a folder or a glob such as `packages/*`, and list what to leave out in `exclude`';
  return field.fail('M057_MANIFEST_E013', 'this is not a member pattern', hint);
}

function readRootDependencies(table: Field): Dependency[] {
  return readDependencies(table, 'normal')
    .filter((dependency) => {
      if (dependency.origin.kind !== 'workspace') return true;
      const name = importNameOf(dependency);
      const hint = 'give it a version range, a `path` or a `git` address';
      return table.get(name).fail('M057_MANIFEST_E009', `the workspace cannot inherit \`${name}\` from itself`, hint);
    })
    .sort((a, b) => compareText(a.name, b.name));
}

function readOverrides(table: Field): Dependency[] {
  return readRootDependencies(table).map(({ alias, ...override }) => {
    if (!alias) return override;
    const hint = `an override keeps its package's name; give a \`path\` or \`git\` copy that is called \`${alias}\``;
    table.get(alias).get('package').warn('`package` is ignored in an override', hint);
    return { ...override, name: alias };
  });
}

function readNames(field: Field): PackageName[] {
  return sortedUnique(field.list(readName) ?? []);
}

function readIgnores(section: Field): Map<string, string | undefined> {
  const reasons = section.get('ignore-reasons');
  const ignored = new Map<string, string | undefined>();
  for (const element of section.get('ignore').elements()) {
    const id = element.string();
    if (id === undefined) continue;
    ignored.set(id, reasons.get(id).string()?.trim() || undefined);
    if (ignored.get(id)) continue;
    const hint = `say why it does no harm: add \`"${id}" = "..."\` to \`[workspace.audit.ignore-reasons]\``;
    element.warn(`the advisory \`${id}\` is ignored without a reason`, hint);
  }
  for (const [id, reason] of reasons.entries()) {
    if (!ignored.has(id))
      reason.warn(`\`${id}\` has a reason, but is not ignored`, 'add it to `ignore`, or remove this');
  }
  return ignored;
}

function readDuration(field: Field): number | undefined {
  const text = field.string();
  if (text === undefined) return undefined;
  const duration = parseDuration(text);
  if (duration !== undefined) return duration;
  const hint = 'write a whole number and one of `s`, `m`, `h`, `d` or `w`, such as `"7d"`';
  return field.fail('M057_MANIFEST_E013', `\`${text}\` is not a duration`, hint);
}

function readAlternate(table: Field, taken: Set<string>): AlternateRegistry | undefined {
  table.withKeys(schema.alternate);
  if (!isTable(table.value)) return undefined;
  const name = table.get('name').required('"corp"').string();
  const url = table.get('url').required('"https://..."').string();
  const rest = {
    blobs: table.get('blobs').string(),
    mirrors: table.get('mirrors').strings(),
    priority: table.get('priority').integer(),
    scopes: table.get('scopes').list(readScope) ?? [],
  };
  if (name === undefined || url === undefined) return undefined;
  if (taken.has(name) || !isRegistryName(name)) {
    const hint = 'choose a name of letters, digits, `-` and `_` that no other registry has';
    return table.get('name').fail('M057_MANIFEST_E013', `this registry cannot be called \`${name}\``, hint);
  }
  taken.add(name);
  return { name, url, ...rest };
}

function readScope(field: Field): string | undefined {
  const scope = field.string();
  if (scope === undefined || isScope(scope)) return scope;
  return field.fail(
    'M057_MANIFEST_E003',
    `\`${scope}\` is not a scope`,
    'write it in lowercase with its `@`: `"@corp"`',
  );
}
