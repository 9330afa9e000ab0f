import { type PackageName, scopeOf } from './name';

/** `default`, or the name of an alternate registry. */
export type RegistryName = string;

/** Where a name is looked up. A scope's owner comes first, since its packages are looked up nowhere else. */
export function registryFor(
  { scopes }: { readonly scopes: ReadonlyMap<string, RegistryName> },
  name: PackageName,
  declaredIn: RegistryName = 'default',
): RegistryName {
  return (scopes.size > 0 ? scopes.get(scopeOf(name) ?? '') : undefined) ?? declaredIn;
}
