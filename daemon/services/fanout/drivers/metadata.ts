// What the drivers share in turning a manifest's fields into an ecosystem's.

import parseLicense from 'spdx-expression-parse';
import { sortedUnique } from '../../../core/model/collections';
import type { Ecosystem } from '../../../core/model/ecosystem';
import { splitName } from '../../../core/model/name';
import { mergeFiles } from './archives';
import { type Artifact, type Files, type Identity, type Lowered, type Requirement, settingsOf } from './driver';
import { noCodeError, unsupportedError } from './errors';

export const sidecarFile = 'mochi-caps.json';
export const sbomFile = 'mochi.cdx.json';

export interface NameRule {
  readonly pattern: RegExp;
  /** The rest of "which takes ...". */
  readonly words: string;
}

/** The name that the package has set, else the derived one. */
export function checkedName(identity: Identity, ecosystem: Ecosystem, rule: NameRule, derive: () => string): string {
  const name = settingsOf(identity, ecosystem).name ?? derive();
  if (rule.pattern.test(name)) return name;
  throw unsupportedError(
    `\`${identity.name}\` cannot be called \`${name}\` on ${ecosystem}, which takes ${rule.words}`,
    renameHint(identity, ecosystem),
  );
}

export function renameHint(identity: Identity, ecosystem: Ecosystem): string {
  const table = `\`[targets.publish.${ecosystem}]\``;
  if ('range' in identity) return `say what it is called there with \`dependency-names\` under ${table}`;
  return `set \`name\` under ${table}, or leave the ecosystem out of \`all\` with \`skip = true\` there`;
}

/** The scope, if there is one, and the name. */
export function partsOf({ name }: Identity): string[] {
  const { scope, base } = splitName(name);
  return scope === undefined ? [base] : [scope, base];
}

export function pascalCase(text: string): string {
  return text.replace(/(?:^|[-_]+)(.?)/g, (_match, letter: string) => letter.toUpperCase());
}

export function required(value: string | undefined, key: string, registry: string, mostBytes = Infinity): string {
  if (!value?.trim()) throw unsupportedError(`${registry} requires \`${key}\``, `add \`${key}\` to \`[package]\``);
  if (Buffer.byteLength(value) <= mostBytes) return value;
  throw unsupportedError(`${registry} takes at most ${mostBytes} bytes of \`${key}\``, 'move the rest to the README');
}

export function requireCode({ code }: Lowered, pattern: RegExp, what: string): void {
  if ([...code.keys()].some((path) => pattern.test(path))) return;
  throw noCodeError(`the lowered code has no ${what}`, 'point `prebuilt` at the folder that holds the lowered package');
}

export function withinSize(artifact: Artifact, mostMiB: number, registry: string): Artifact {
  if (artifact.bytes.length <= mostMiB * 2 ** 20) return artifact;
  throw unsupportedError(
    `\`${artifact.file}\` is larger than the ${mostMiB} MiB that ${registry} takes`,
    'leave files out with `exclude` in `[package]`',
  );
}

/** The README, the licence texts, the capability sidecar and the SBOM. */
export function metadataFiles(
  { readme, licenseFiles, sidecar, sbom }: Lowered,
  requirements: readonly Requirement[],
): Files {
  return mergeFiles(readme ? [[readme.name, readme.text]] : [], licenseFiles, [
    [sidecarFile, sidecar],
    [sbomFile, sbom(requirements)],
  ]);
}

/** Reads `Name <address>`. */
export function personOf(author: string): { name: string; email?: string } {
  const [, name, email] = /^([^<>]*)<([^<>\s]+)>$/.exec(author.trim()) ?? [];
  return email ? { name: name?.trim() || email, email } : { name: author };
}

/** A page for a browser. A git address such as `git@host:owner/name.git` gives the one that hosts usually have. */
export function webAddressOf(written: string | undefined): string | undefined {
  if (written === undefined || (/^https?:\/\//i.test(written) && URL.canParse(written))) return written;
  const [, host, path] =
    /^(?:(?:git\+)?(?:ssh|git|https):\/\/(?:[^@/]+@)?|[\w.-]+@)([\w.-]+)(?::\d+\/|[:/])([\w./~-]+?)(?:\.git)?\/?$/.exec(
      written,
    ) ?? [];
  return host && path ? `https://${host}/${path}` : undefined;
}

/** Every licence that an SPDX expression names. */
export function licenseIds(expression: string): string[] {
  const idsOf = (node: parseLicense.Info): string[] =>
    'license' in node ? [node.license] : [...idsOf(node.left), ...idsOf(node.right)];
  return sortedUnique(idsOf(parseLicense(expression)));
}
