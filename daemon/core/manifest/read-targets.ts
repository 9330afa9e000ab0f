import { didYouMean } from '../../../protocol/nearest';
import { sortedUnique } from '../model/collections';
import type { Dependency } from '../model/dependency';
import { isTarget, type Target, targets } from '../model/target';
import { type Field, isTable, quotedList } from './field';
import type { TargetSettings } from './manifest';
import { readDependencyTables } from './read-dependency';
import { conditionWords, readInnerPath, readWords, targetWords } from './read-values';
import { schema } from './schema';

export interface TargetsSection {
  /** Absent where none is declared. */
  readonly supported?: readonly Target[];
  readonly defaults?: readonly Target[];
  readonly settings: ReadonlyMap<Target, TargetSettings>;
  readonly dependencies: readonly Dependency[];
}

/** Reads both spellings: `supports` with `overrides.<target>`, and a table for each target. */
export function readTargets(section: Field): TargetsSection {
  const dependencies = section.entries().flatMap(([key, table]) => {
    if ((schema.targets as readonly string[]).includes(key)) return [];
    if (!isTable(table.value) && !isTarget(key)) {
      const hint = didYouMean(key, schema.targets, `the keys here are ${quotedList(schema.targets)} and each target`);
      return table.warn(`unknown key \`targets.${key}\` is ignored`, hint) ?? [];
    }
    const condition = table.keyAmong(conditionWords);
    if (!condition) return [];
    return readDependencyTables(table.withKeys(isTarget(condition) ? schema.target : schema.platform), condition);
  });
  const overrides = section.get('overrides');
  for (const [, table] of overrides.entries()) if (table.keyAmong(targetWords)) table.withKeys(schema.targetOverride);

  const settings = new Map<Target, TargetSettings>();
  for (const target of targets) {
    const [own, foreign] = [section.get(target), overrides.get(target)];
    if (own.isPresent || foreign.isPresent) settings.set(target, readSettings(own, foreign));
  }
  const withEntrypoint = [...settings].flatMap(([target, { entrypoint }]) => (entrypoint ? [target] : []));
  const supported = sortedUnique([...(readWords(section.get('supports'), targetWords) ?? []), ...withEntrypoint]);
  const defaults = readWords(section.get('defaults'), targetWords);
  return { supported: supported.length > 0 ? supported : undefined, defaults, settings, dependencies };
}

function readSettings(own: Field, foreign: Field): TargetSettings {
  const fileOverrides = new Map<string, string>();
  for (const [written, field] of own.get('overrides').entries()) {
    const [original, replacement] = [readInnerPath(field, written), readInnerPath(field)];
    if (original && replacement) fileOverrides.set(original, replacement);
  }
  const foreignDependencies = new Map<string, string>();
  for (const [name, field] of foreign.get('dependencies').entries()) {
    const requirement = field.string();
    if (requirement !== undefined) foreignDependencies.set(name, requirement);
  }
  return {
    entrypoint: readInnerPath(own.get('entrypoint')),
    fileOverrides,
    ffi: [own, foreign].flatMap((table) => table.get('ffi').strings() ?? []),
    foreignDependencies,
    prebuilt: readInnerPath(own.get('prebuilt')),
  };
}
