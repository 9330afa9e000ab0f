import { type Hover, type HoverParams, MarkupKind, type Range } from 'vscode-languageserver';
import { conditionsOf } from '../../../protocol/dependencies/chain-line';
import type { ChainLink } from '../../../protocol/dependencies/why';
import { isVulnerability, patchedRanges } from '../../core/advisories/advisory';
import type { LockedPackage } from '../../core/lockfile/lock';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import { type Analysis, withFreshCatalog } from './analysis/analyse';
import { type PackageSummary, summarizePackage } from './analysis/package-summary';
import type { Editor } from './editor';
import { bullets, code, mochiBlock, plain, plainLines, withoutMarkup } from './markdown';
import { referenceAt, referencedPackages } from './mentions';
import { rangeOfSpan } from './open-file';
import { describeSymbol } from './symbols/describe-symbol';

export async function hoverAt(editor: Editor, params: HoverParams): Promise<Hover | null> {
  const found = (await symbolHoverAt(editor, params)) ?? (await packageHoverAt(editor, params));
  if (!found?.markdown) return null;
  const { markdown, range } = found;
  const formats = editor.client.textDocument?.hover?.contentFormat;
  const contents =
    formats?.includes(MarkupKind.Markdown) === false
      ? { kind: MarkupKind.PlainText, value: withoutMarkup(markdown) }
      : { kind: MarkupKind.Markdown, value: markdown };
  return { contents, range };
}

interface MarkdownHover {
  readonly markdown: string;
  readonly range: Range;
}

async function symbolHoverAt(editor: Editor, params: HoverParams): Promise<MarkdownHover | undefined> {
  const { file, scope, cursor: { use } = {} } = (await editor.codeContextAt(params)) ?? {};
  const symbol = use && scope?.symbolAt(use);
  if (!file || !symbol) return undefined;
  const { signature, doc, origin, file: declaredIn } = describeSymbol(symbol);
  const parts = [mochiBlock(signature), doc && plainLines(doc), `**${plain(origin)}** · ${code(declaredIn)}`];
  return { markdown: parts.filter(Boolean).join('\n\n'), range: rangeOfSpan(file, use) };
}

async function packageHoverAt(
  editor: Editor,
  { textDocument, position }: HoverParams,
): Promise<MarkdownHover | undefined> {
  const file = editor.fileOf(textDocument);
  const mention = file && referenceAt(file, position);
  const fileContext = mention && (await editor.fileContextOf(textDocument));
  if (!fileContext) return undefined;
  const markdown = await describePackages(fileContext.analysis, referencedPackages(fileContext, mention));
  return { markdown, range: rangeOfSpan(file, mention.span) };
}

/** Markdown, empty for no packages. */
export async function describePackages(analysis: Analysis, packages: readonly LockedPackage[]): Promise<string> {
  const [project, graph] = [withFreshCatalog(analysis), analysis.graph];
  if (!project || !graph) return '';
  const summaries = await Promise.all(packages.map((locked) => summarizePackage(analysis, project, graph, locked)));
  return summaries.map((summary) => markdownOf(summary, project.workspace.root)).join('\n\n---\n\n');
}

function markdownOf(summary: PackageSummary, root: AbsolutePath): string {
  const { name, version, license, yanked, deprecation } = summary;
  const title = [
    `**${plain(name)} ${plain(version)}**`,
    lockState(summary),
    sourceOf(summary),
    license && code(license),
  ];
  return [
    title.filter(Boolean).join(' · '),
    yanked && `**Yanked**${yanked.reason ? `: ${code(yanked.reason)}` : ''}`,
    deprecation &&
      `**Deprecated**${deprecation.successor ? ` in favour of ${code(deprecation.successor)}` : ''}${deprecation.message && `: ${code(deprecation.message)}`}`,
    summary.isEndOfLife && '**End of life**, says its author',
    advisoryList(summary),
    whyList(summary),
    newestLine(summary),
    impactList(summary, root),
    capabilitiesLine(summary),
    summary.signer && `Signed by ${code(summary.signer)}`,
    summary.advisories?.length === 0 && 'No advisory affects it.',
  ]
    .filter(Boolean)
    .join('\n\n');
}

function lockState({ version, lockedVersions }: PackageSummary): string {
  if (lockedVersions.includes(version)) return 'locked';
  return lockedVersions.length > 0 ? `the lock still has ${plain(lockedVersions.join(' and '))}` : 'not locked yet';
}

function sourceOf({ source, gitRev }: PackageSummary): string | undefined {
  if (source === 'registry') return undefined;
  if (source === 'workspace' || source === 'path') return source === 'path' ? 'path dependency' : 'member';
  const address = code(source.replace(/^\w+:/, ''));
  return gitRev ? `${address} at ${code(gitRev.slice(0, 7))}` : `registry ${address}`;
}

const mostAdvisories = 5;

function advisoryList({ name, advisories = [] }: PackageSummary): string | undefined {
  const lines = advisories.slice(0, mostAdvisories).map(({ advisory, isIgnored }) => {
    const { id, severity, title, isEndOfLife } = advisory;
    const notes = [isVulnerability(advisory) && severity, isEndOfLife && 'end of life', isIgnored && 'ignored'];
    const patched = patchedRanges(advisory, name).map(code).join(' or ');
    const lead = `${code(id)} (${notes.filter(Boolean).join(', ')})`;
    return `${lead}${title ? `: ${plain(title)}` : ''}${patched && `; patched in ${patched}`}`;
  });
  return lines.length > 0 ? `**Advisories**:\n${bullets(lines, advisories.length)}` : undefined;
}

const mostBlockers = 3;

function newestLine({ name, newest, isBehind, forecast }: PackageSummary): string | undefined {
  if (newest === undefined) return undefined;
  if (!isBehind) return 'This is the newest release.';
  const lead = `The newest is **${plain(newest)}**`;
  if (!forecast) return `${lead}.`;
  const { blocker, reachable } = forecast;
  if (!blocker) return `${lead}. Only the lock holds it back: try ${code(`mochi pkg update ${name}`)}.`;
  const causes = bullets(blocker.causes.slice(0, mostBlockers).map(plain), blocker.causes.length);
  const way = reachable?.version.text === newest ? `\n\n${code('mochi pkg upgrade')} gets there.` : '';
  return `${lead}, but:\n${causes}${way}`;
}

const mostBreaks = 5;

function impactList({ newest, isBehind, impact }: PackageSummary, root: AbsolutePath): string | undefined {
  if (!newest || !isBehind) return undefined;
  const version = plain(newest);
  if (!impact) return `Reading ${version} to see what it breaks here. Look again in a moment.`;
  const { breaks, impactUnknown = '' } = impact;
  if (!breaks) return `What ${version} breaks here is not known: ${plain(impactUnknown.replaceAll('`', ''))}`;
  if (breaks.length === 0) return `Nothing that this project uses has changed in ${version}.`;
  const lines = breaks.slice(0, mostBreaks).map(({ file, line, reason }) => {
    const words = reason.split('`').map((part, index) => (index % 2 === 1 ? code(part) : plain(part)));
    return `${code(`${portableRelative(root, absolutePath(file))}:${line}`)}: ${words.join('')}`;
  });
  const verb = breaks.every(({ unjudged }) => unjudged) ? 'may break' : 'breaks';
  return `**${version} ${verb} this project**:\n${bullets(lines, breaks.length)}`;
}

function capabilitiesLine({ capabilities, capabilitiesBelow }: PackageSummary): string {
  const own = capabilities.map(code).join(', ') || 'none';
  const below = capabilitiesBelow.map(code).join(', ');
  return `Capabilities: ${own}${below && `; through its dependencies, ${below}`}`;
}

function whyList({ chains, dependents }: PackageSummary): string | undefined {
  return chains.length > 0 ? `Why it is here:\n${bullets(chains.map(chainText), dependents)}` : undefined;
}

/** From the member down, each package with the range by which the one before asks for it. */
function chainText(chain: readonly ChainLink[]): string {
  const steps = chain.toReversed().map(({ dependsOn, range, ...link }) => {
    const notes = conditionsOf(link);
    return [plain(dependsOn), range && code(range), notes.length > 0 && `(${plain(notes.join(', '))})`]
      .filter(Boolean)
      .join(' ');
  });
  return [plain(chain.at(-1)?.name ?? ''), ...steps].join(' → ');
}
