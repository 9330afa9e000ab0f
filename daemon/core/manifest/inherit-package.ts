// `version.workspace = true`: the keys of `[package]` that take their values from `[workspace.package]`.

import { Field, isTable, type Table, valueIn } from './field';
import type { Manifest, PackageSection } from './manifest';
import { readPackage } from './read-package';
import { inheritableKeys } from './schema';

/** A package's own manifest, with what it inherits filled in. A key that `shared` lacks is left out. */
export function readInheritingPackage(top: Field, shared: unknown): PackageSection {
  const section = top.get('package');
  const inheritedKeys = inheritableKeys.filter((key) => asksToInherit(section.get(key)));
  if (inheritedKeys.length === 0) return readPackage(top, inheritedKeys);
  const own = readPackage(top.withValue(documentWith(top, inheritedKeys, {})), inheritedKeys);
  if (shared === undefined) return own;
  // Each value's faults have been reported where it stands, here or in the root.
  return readPackage(new Field(documentWith(top, inheritedKeys, shared), () => {}), inheritedKeys);
}

const filledIn = new WeakMap<Manifest, { root: Manifest; manifest: Manifest }>();

/** A member's manifest as it reads under this root. Its text, places and written values stay its own. */
export function withInheritedValues(member: Manifest, root: Manifest): Manifest {
  if (member === root || !member.package?.inheritedKeys.length) return member;
  const known = filledIn.get(member);
  if (known?.root === root) return known.manifest;
  const top = new Field(member.valueAt([]), () => {});
  const manifest = { ...member, package: readInheritingPackage(top, root.valueAt(['workspace', 'package'])) };
  filledIn.set(member, { root, manifest });
  return manifest;
}

function asksToInherit(field: Field): boolean {
  if (!isTable(field.value) || !field.get('workspace').isPresent) return false;
  const flag = field.withKeys(['workspace']).get('workspace');
  if (flag.value !== true) {
    flag.fail('M057_MANIFEST_E013', '`workspace` can only be `true`', `write \`${field.key}.workspace = true\``);
  }
  return true;
}

function documentWith(top: Field, keys: readonly string[], shared: unknown): Table {
  const values = Object.fromEntries(keys.map((key) => [key, valueIn(shared, [key])]));
  return { ...(top.value as Table), package: { ...(top.get('package').value as Table), ...values } };
}
