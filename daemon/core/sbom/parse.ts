import { PackageURL } from 'packageurl-js';
import { ProblemError } from '../../../protocol/problem';
import { isTable } from '../manifest/field';
import { textOf } from '../model/decode-text';
import { isPackageName } from '../model/name';
import { jsonNestsTooDeeply, maxNesting } from '../model/nesting';
import { hashAlgorithms } from './hash-algorithms';
import { readCycloneDx } from './read-cyclonedx';
import { readSpdx } from './read-spdx';
import { DocumentFault, type Reading } from './reading';
import { type Component, purlOf, type Sbom } from './sbom';

const maxMebibytes = 64;
const remake = 'make it again with the tool that wrote it, as `mochi pkg sbom show` does for a Mochi project';

/** Reads either format, and checks what their schemas cannot: refs, hash lengths and package URLs. */
export function parseSbom(bytes: Uint8Array, label: string): Reading {
  const value = jsonObjectIn(bytes, label);
  const isSpdx = value !== undefined && '@context' in value;
  if (!value || !(isSpdx || 'bomFormat' in value)) {
    throw unreadable(label, `is ${value ? 'neither CycloneDX nor SPDX 3' : 'not a JSON object'}`);
  }
  try {
    const reading = isSpdx ? readSpdx(value) : readCycloneDx(value);
    checkComponents(reading.sbom, label);
    return reading;
  } catch (error) {
    if (!(error instanceof DocumentFault)) throw error;
    throw new ProblemError({
      code: isSpdx ? 'M057_SBOM_E002' : 'M057_SBOM_E001',
      message: `\`${label}\` is not valid ${isSpdx ? 'SPDX' : 'CycloneDX'}: ${error.message}`,
      hint: remake,
    });
  }
}

export function checkSbomSize(bytes: number, label: string): void {
  if (bytes > maxMebibytes << 20) throw unreadable(label, `is larger than the limit of ${maxMebibytes} MiB`);
}

function jsonObjectIn(bytes: Uint8Array, label: string): object | undefined {
  const text = textOf(bytes);
  if (text === undefined) throw unreadable(label, 'is not text in UTF-8 or UTF-16');
  if (jsonNestsTooDeeply(text)) throw unreadable(label, `nests deeper than the limit of ${maxNesting} levels`);
  try {
    const value: unknown = JSON.parse(text);
    return isTable(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function unreadable(label: string, fault: string): ProblemError {
  return new ProblemError({
    code: 'M057_SBOM_E005',
    message: `\`${label}\` ${fault}`,
    hint: 'mochid reads CycloneDX as JSON and SPDX 3.0 as JSON-LD',
  });
}

function checkComponents({ root, components }: Sbom, label: string): void {
  const all = [root, ...components];
  const refs = new Set<string>();
  for (const { ref } of all) {
    if (refs.has(ref)) throw new DocumentFault(`two components go by \`${ref}\``);
    refs.add(ref);
  }
  for (const component of all) {
    const { ref, dependsOn, hashes, purl } = component;
    const stray = dependsOn.find((other) => !refs.has(other));
    if (stray !== undefined) throw new DocumentFault(`\`${ref}\` depends on \`${stray}\`, which is no component`);
    for (const { algorithm, hex } of hashes) {
      const digits = hashAlgorithms.get(algorithm)?.digits;
      const isSound = /^[\da-f]+$/i.test(hex) && hex.length === digits;
      if (!isSound) throw new DocumentFault(`the ${algorithm} of \`${ref}\` is not ${digits} hex digits`);
    }
    const fault = purl === undefined ? undefined : purlFault(purl, component);
    if (fault) {
      const message = `the package URL \`${purl}\` in \`${label}\` ${fault}`;
      throw new ProblemError({ code: 'M057_SBOM_E004', message, hint: remake });
    }
  }
}

function purlFault(purl: string, { name, version = '' }: Component): string | undefined {
  let parsed: PackageURL;
  try {
    parsed = PackageURL.fromString(purl);
  } catch {
    return 'is malformed';
  }
  if (parsed.type !== 'mochi') return undefined;
  if (!isPackageName(name)) return `is that of \`${name}\`, which is not a Mochi package name`;
  const named = [parsed.namespace, parsed.name].filter(Boolean).join('/');
  return named === name && (parsed.version ?? '') === version ? undefined : `should be \`${purlOf(name, version)}\``;
}
