import { basename } from 'node:path';
import { LRUCache } from 'lru-cache';
import { didYouMean } from '../../../protocol/nearest';
import { type Place, type Problem, type Warning, withoutSecrets } from '../../../protocol/problem';
import type { AbsolutePath } from '../model/path';
import { placeOf, type SourceFile } from '../model/source-file';
import { Field, type Finding, quotedList, valueIn } from './field';
import { readInheritingPackage } from './inherit-package';
import { adviceOnKey } from './key-advice';
import { Layout } from './layout';
import { type KeyPath, type Manifest, workspaceFileName } from './manifest';
import { readRegistrySection, readWorkspaceSection } from './read-settings';
import { capabilityWords, readWords } from './read-values';
import { schema } from './schema';
import { readToml } from './toml';

export interface ParsedManifest {
  /** What could be read. With any problem it is fit only for an editor. Absent for a file that is too large. */
  readonly manifest?: Manifest;
  /** Syntax first, then in the order of the file. */
  readonly problems: readonly Problem[];
  readonly warnings: readonly Warning[];
}

export const maxManifestBytes = 1024 * 1024;
const maxFindings = 100;

/** The text on disk, an editor's unsaved one, and an edit being tried. Older texts of a file do not come back. */
const textsPerFile = 3;

const parses = new LRUCache<AbsolutePath, { file: SourceFile; parsed: ParsedManifest }[]>({
  maxSize: 4 * maxManifestBytes,
  sizeCalculation: (recent) => recent.reduce((size, { file }) => size + file.text.length + 1024, 0),
});

/** Never throws for bad input. The same text gives the same, immutable objects while it is remembered. */
export function parseManifest(file: SourceFile): ParsedManifest {
  const recent = parses.get(file.path) ?? [];
  const known = recent.find(({ file: { text, encoding } }) => text === file.text && encoding === file.encoding);
  const entry = known ?? { file, parsed: parse(file) };
  parses.set(file.path, [entry, ...recent.filter((other) => other !== entry)].slice(0, textsPerFile));
  return entry.parsed;
}

export function tooLarge(file: AbsolutePath): Problem {
  return {
    code: 'M057_MANIFEST_E015',
    message: 'the manifest is larger than the limit of 1 MiB',
    hint: 'check that it is the right file',
    location: { file, line: 1, column: 1 },
  };
}

function parse(file: SourceFile): ParsedManifest {
  if (Buffer.byteLength(file.text) > maxManifestBytes) return { problems: [tooLarge(file.path)], warnings: [] };
  const { document, sound, faults } = readToml(file.text);
  let layout: Layout | undefined;
  const locate = (path: KeyPath, part: Finding['blames']): Required<Place> => {
    layout ??= new Layout(sound);
    return placeOf(file, layout.spanOf(path, part));
  };

  const errors: Finding[] = [];
  const notices: Finding[] = [];
  const top = new Field(document, (finding) => {
    // What seems to be missing may stand on a line that could not be read.
    const mayFollowFromSyntax = finding.code === 'M057_MANIFEST_E002' || finding.code === 'M057_MANIFEST_E010';
    const list = finding.code ? errors : notices;
    if (list.length < maxFindings && !(mayFollowFromSyntax && faults.length > 0)) list.push(finding);
  });
  const manifest: Manifest = {
    file,
    ...readSections(top, basename(file.path) === workspaceFileName),
    placeOf: (path) => locate(path, 'value'),
    placeOfKey: (path) => locate(path, 'key'),
    valueAt: (path) => valueIn(document, path),
  };

  const located = (findings: Finding[]): (Warning & Pick<Finding, 'code'>)[] =>
    findings
      .map(({ path, blames, code, message, hint }) => ({
        ...(code && { code }),
        message: escapedBreaks(message),
        hint: escapedBreaks(hint),
        ...locate(path, blames),
      }))
      .sort((a, b) => a.location.line - b.location.line || a.location.column - b.location.column);
  const syntax = faults.map(({ span, ...report }) => ({ ...report, ...placeOf(file, span) }));
  return {
    manifest,
    problems: [...syntax, ...(located(errors) as Problem[])].map(withoutSecrets),
    warnings: located(notices).map(withoutSecrets),
  };
}

/** A finding is one line, whatever it quotes. */
function escapedBreaks(text: string): string {
  return text.replaceAll('\n', '\\n');
}

type Sections = Pick<Manifest, 'package' | 'workspace' | 'registry' | 'allowedCapabilities' | 'capabilityExceptions'>;

const projectKeys = ['mochi-manifest', 'workspace', 'registry', 'capabilities'];

function readSections(top: Field, isWorkspaceFile: boolean): Sections {
  const workspace = top.get('workspace');
  const hasPackage = !isWorkspaceFile && top.get('package').isPresent;
  const keys = top.entries().filter(([key, field]) => isKnownTopKey(key, field));
  const packageKey = keys.find(([key]) => !projectKeys.includes(key))?.[1];
  const hasUnknownKey = keys.length < top.entries().length;

  if (isWorkspaceFile) {
    const message = `\`${packageKey?.key}\` belongs to a package, and \`${workspaceFileName}\` has none`;
    packageKey?.failKey('M057_MANIFEST_E012', message, 'move it to the `mochi.toml` of a member');
    workspace.get('members').required('["packages/*"]');
  } else if (!hasPackage && !hasUnknownKey && (packageKey || !workspace.isPresent)) {
    top.fail('M057_MANIFEST_E002', 'the `[package]` table is missing', 'add it, with a `name` and a `version`');
  }
  const marker = top.get('mochi-manifest');
  if ((marker.integer() ?? 1) !== 1) {
    const message = `manifest schema ${marker.value} is not supported`;
    marker.fail('M057_MANIFEST_E014', message, 'write `mochi-manifest = 1`, or upgrade mochid');
  }
  const exceptions = top.get('capabilities').get('exceptions').entries();
  return {
    package: hasPackage ? readInheritingPackage(top, workspace.get('package').value) : undefined,
    workspace: workspace.isPresent || isWorkspaceFile ? readWorkspaceSection(workspace) : undefined,
    registry: readRegistrySection(top.get('registry')),
    allowedCapabilities: readWords(
      top.get('capabilities').withKeys(schema.capabilities).get('allowed'),
      capabilityWords,
    ),
    capabilityExceptions: new Map(exceptions.map(([name, field]) => [name, readWords(field, capabilityWords) ?? []])),
  };
}

function isKnownTopKey(key: string, field: Field): boolean {
  if ((schema.top as readonly string[]).includes(key)) return true;
  const hint = (schema.package as readonly string[]).includes(key)
    ? 'move it below `[package]`'
    : (adviceOnKey([key]) ?? didYouMean(key, schema.top, `the top-level keys are ${quotedList(schema.top)}`));
  field.failKey('M057_MANIFEST_E012', `unknown top-level key \`${key}\``, hint);
  return false;
}
