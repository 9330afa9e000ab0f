import { type Hover, type HoverParams, MarkupKind } from 'vscode-languageserver';
import { conditionsOf } from '../../../protocol/dependencies/chain-line';
import type { ChainLink } from '../../../protocol/dependencies/why';
import { maskSecrets } from '../../../protocol/mask-secrets';
import { isVulnerability, patchedRanges } from '../../core/advisories/advisory';
import type { LockedPackage } from '../../core/lockfile/lock';
import { type Analysis, withFreshCatalog } from './analysis/analyse';
import { type PackageSummary, summarizePackage } from './analysis/package-summary';
import type { Editor } from './editor';
import { referenceAt, referencedPackages } from './mentions';
import { rangeOfSpan } from './open-file';

export async function hoverAt(editor: Editor, { textDocument, position }: HoverParams): Promise<Hover | null> {
  const fileContext = await editor.fileContextOf(textDocument);
  const mention = fileContext && referenceAt(fileContext.file, position);
  const value = mention && (await describePackages(fileContext.analysis, referencedPackages(fileContext, mention)));
  if (!value) return null;
  const formats = editor.client.textDocument?.hover?.contentFormat;
  const contents =
    formats?.includes(MarkupKind.Markdown) === false
      ? { kind: MarkupKind.PlainText, value: withoutMarkup(value) }
      : { kind: MarkupKind.Markdown, value };
  return { contents, range: rangeOfSpan(fileContext.file, mention.span) };
}

/** Markdown, empty for no packages. */
export async function describePackages(analysis: Analysis, packages: readonly LockedPackage[]): Promise<string> {
  const [project, graph] = [withFreshCatalog(analysis), analysis.graph];
  if (!project || !graph) return '';
  const portraits = await Promise.all(
    packages.map((locked) => summarizePackage(analysis.context, project, graph, locked, analysis.advisories?.database)),
  );
  return portraits.map(markdownOf).join('\n\n---\n\n');
}

function markdownOf(summary: PackageSummary): string {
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

function bullets(items: readonly string[], total: number): string {
  const more = total > items.length ? [`and ${total - items.length} more`] : [];
  return [...items, ...more].map((item) => `- ${item}`).join('\n');
}

/** Text from a registry must stay text: no link, image, HTML or editor icon. */
function plain(text: string): string {
  return oneLine(text).replace(/[\\`*_[\]<>&~|#!$:]|(?<=www)\.|(?<=\S)@/gi, '\\$&');
}

/** Undoes `plain` and the bold type. Backticks read well as they are. */
function withoutMarkup(markdown: string): string {
  return markdown.replace(/\\(.)|(`[^`]*`)|\*\*/g, '$1$2');
}

function code(text: string): string {
  return `\`${oneLine(text).replaceAll('`', "'")}\``;
}

function oneLine(text: string): string {
  return maskSecrets(text)
    .replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ')
    .slice(0, 300);
}
