// What may be written at a path of a manifest, as far as the schema alone can say.

import { capabilities } from '../model/capability';
import { ecosystems } from '../model/ecosystem';
import { isPlatform, isTarget, platforms, targets } from '../model/target';
import { currentEdition, maintenanceWords, semverCheckWords } from './read-package';
import { dependencyDepth, inheritableKeys, publishKeys, schema } from './schema';

const tableKeys =
  /^(package|(dev-|build-)?dependencies|features|targets|capabilities|provenance|workspace|registry|overrides|publish|alternate|audit|ignore-reasons)$/;

/** In a header, only the keys that hold tables. */
export function keysOf(table: readonly string[], isInHeader: boolean): readonly string[] {
  if (table.length - 1 === dependencyDepth(table)) return isInHeader ? [] : schema.dependency;
  const keys = plainKeysOf(table);
  return isInHeader && keys !== ecosystems
    ? keys.filter((key) => tableKeys.test(key) || isTarget(key) || isPlatform(key))
    : keys;
}

/** The values of a key that takes them from a closed set. */
export function wordsFor(path: readonly string[]): readonly (string | boolean)[] {
  const depth = dependencyDepth(path);
  const key = depth === undefined ? path.join('.') : `dependency.${path[depth + 1]}`;
  if (/^capabilities\.|^dependency\.capabilities$/.test(key)) return capabilities;
  if (/^targets\.(supports|defaults)$|^workspace\.(targets\.default|default-target)$/.test(key)) return targets;
  if (key === 'dependency.targets') return [...targets, ...platforms];
  if (/^dependency\.(optional|default-features)$|^package\.publish$/.test(key)) return [true, false];
  if (key === 'dependency.workspace') return [true];
  if (key === 'package.semver-check') return semverCheckWords.words;
  if (key === 'package.maintenance') return maintenanceWords.words;
  return key === 'package.edition' ? [currentEdition] : [];
}

function plainKeysOf(table: readonly string[]): readonly string[] {
  const [first, second = '', third = ''] = table;
  if (first === 'targets' && table.length === 2 && isTarget(second)) return schema.target;
  if (first === 'targets' && table.length === 2 && isPlatform(second)) return schema.platform;
  if (first === 'targets' && table.length === 3 && second === 'overrides' && isTarget(third))
    return schema.targetOverride;
  return keysByTable.get(table.join('.')) ?? [];
}

const keysByTable = new Map<string, readonly string[]>([
  ['', schema.top],
  ['package', schema.package],
  ['targets', [...schema.targets, ...targets, ...platforms]],
  ['targets.overrides', targets],
  ['targets.publish', ecosystems],
  ...ecosystems.map((ecosystem) => [`targets.publish.${ecosystem}`, publishKeys[ecosystem]] as const),
  ['capabilities', schema.capabilities],
  ['provenance', schema.provenance],
  ['workspace', schema.workspace],
  ['workspace.package', inheritableKeys],
  ['workspace.audit', schema.audit],
  ['workspace.targets', ['default']],
  ['registry', schema.registry],
  ['registry.alternate', schema.alternate],
]);
