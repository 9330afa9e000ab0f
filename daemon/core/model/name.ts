// The model is the daemon's vocabulary. It knows nothing of files, the network or the solver.

/** `name` or `@scope/name`, checked. It is safe as a path segment and inside a URL. */
export type PackageName = string & { readonly brand: 'PackageName' };

const part = '[a-z0-9][a-z0-9_-]{0,63}';
const namePattern = new RegExp(`^(?:@${part}/)?${part}$`);
const windowsDevice = /^(con|prn|aux|nul|com\d|lpt\d)$/;

export const nameRule =
  'a name is `name` or `@scope/name`, each part up to 64 lowercase letters, digits, `-` or `_`, and starts with a letter or digit';

export function isPackageName(text: string): text is PackageName {
  return namePattern.test(text);
}

/** With its `@`. */
export function isScope(text: string): boolean {
  return isPackageName(`${text}/any`);
}

/** The name of an alternate, in a manifest and in user config alike. */
export function isRegistryName(text: string): boolean {
  return text !== 'default' && /^\w[\w.-]{0,63}$/.test(text);
}

/** The next step for a name that `isPackageName` refuses. */
export function nameHint(text: string): string {
  const lowered = text.trim().toLowerCase();
  return isPackageName(lowered) ? `names are lowercase, without spaces: write \`${lowered}\`` : nameRule;
}

/** The scope comes without its `@`. */
export function splitName(name: PackageName): { scope: string | undefined; base: string } {
  const slash = name.indexOf('/');
  return slash < 0 ? { scope: undefined, base: name } : { scope: name.slice(1, slash), base: name.slice(slash + 1) };
}

/** With its `@`. */
export function scopeOf(name: PackageName): string | undefined {
  return name.startsWith('@') ? name.slice(0, name.indexOf('/')) : undefined;
}

/** Such a name cannot be a file on Windows, so no package may be created or published under it. */
export function isWindowsDeviceName(name: PackageName): boolean {
  const { scope, base } = splitName(name);
  return windowsDevice.test(base) || windowsDevice.test(scope ?? '');
}

/** Splits `name@rest` as people write it on a command line or in a lock. Nothing is checked. */
export function splitSpecifier(text: string): { name: string; rest: string | undefined } {
  const at = text.indexOf('@', 1);
  return at < 0 ? { name: text, rest: undefined } : { name: text.slice(0, at), rest: text.slice(at + 1) };
}
