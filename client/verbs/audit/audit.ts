import { callStepText } from '../../../protocol/api/api-lines';
import type { AuditFinding, AuditHit, AuditNotice, AuditResult, auditMethod } from '../../../protocol/audit/audit';
import { chainLine } from '../../../protocol/dependencies/chain-line';
import { listOption, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { firstLines, screenLines } from '../../output/fold';
import type { Output } from '../../output/output';
import { bold, cyan, dim, green, red, yellow } from '../../output/paint';
import { count } from '../../output/quantities';

export const ignoreInput = listOption('IDS', 'Ignore these advisories too, besides those in [workspace.audit]');

export const audit = defineVerb({
  name: 'audit',
  summary: 'Check the locked packages against the advisory feed',
  members: 'many',
  details:
    'The exit status is 1 if a finding fails the audit, and 2 if the feed is unavailable. By default every advisory fails it, and a yank, a deprecation or an end of life does not.',
  examples: ['audit', 'audit --fail-on high,yanked', 'audit --sarif > audit.sarif'],
  inputs: {
    failOn: listOption(
      'WHAT',
      'The least severity that fails (info, low, medium, high, critical, none); eol; yanked; deprecated',
    ),
    ignore: ignoreInput,
    noDev: toggle('Leave dev-dependencies out'),
    refresh: toggle('Fail if the feed does not answer, rather than use the cached copy'),
    calledOnly: toggle('Do not fail on an advisory whose functions are proven not to be called'),
    sarif: toggle('Print the findings as SARIF, for code scanning'),
    sarifIgnored: toggle('The same, with ignored advisories in it, marked as suppressed'),
  },
  call(input, session) {
    const isWhole = session.flags.json || session.flags.verbose || input.sarif || input.sarifIgnored;
    // More hits than that get a line each, without their chains.
    return session.call<typeof auditMethod>('audit', isWhole ? input : { ...input, mostHitsWithChains: screenLines });
  },
  render(result, out, _input, { flags }) {
    if (result.sarif) return out.json(result.sarif);
    const { hits, yanked, deprecated, eol, ignored, feeds, unaudited } = result;
    const blocks = [
      ...hits.map((hit) => hitLines(hit, out)),
      ...yanked.map((notice) => noticeLines('yanked', notice)),
      ...deprecated.map((notice) => noticeLines('deprecated', notice)),
      ...eol.map((notice) => noticeLines('end of life', notice)),
      ignored.map((hit) => dim(`ignored ${hit.advisory_id} in ${hit.package} ${hit.version}${after(hit.reason)}`)),
    ];
    const whole = blocks.flatMap((lines) => (lines.length > 0 ? [...lines, ''] : []));
    out.lines(flags.verbose || whole.length <= screenLines ? whole : findingsInBrief(result));
    out.summary(verdict(result));
    if (hits.length > 0) out.summary('`mochi pkg audit fix` finds the smallest change that clears them');
    for (const { cached, source, refreshed } of feeds) {
      if (cached) out.note(`the advisories of ${source} are a cached copy, ${age(refreshed)} old`);
    }
    if (unaudited.length > 0) out.note(`not audited, since they are from no registry: ${unaudited.join(', ')}`);
  },
  exitStatus: (result) => result.exit_code,
});

/** A line for each. One that fails the audit is never left out. */
function findingsInBrief({ hits, yanked, deprecated, eol }: AuditResult): string[] {
  const findings = [
    ...hits.map((hit) => ({ fails: hit.fails, line: hitHeading(hit) + calledMark(hit) })),
    ...yanked.map((notice) => ({ fails: notice.fails, line: noticeHeading('yanked', notice) })),
    ...deprecated.map((notice) => ({ fails: notice.fails, line: noticeHeading('deprecated', notice) })),
    ...eol.map((notice) => ({ fails: notice.fails, line: noticeHeading('end of life', notice) })),
  ];
  const linesWhere = (failing: boolean): string[] =>
    findings.filter(({ fails }) => fails === failing).map(({ line }) => line);
  return [
    ...linesWhere(true),
    ...firstLines(linesWhere(false), screenLines / 3),
    '',
    dim('`--verbose` shows the patched versions, and how each package comes in'),
  ];
}

function calledMark({ called }: AuditHit): string {
  return called === undefined ? '' : dim(called ? ' (called)' : called === null ? ' (may be called)' : ' (not called)');
}

function hitHeading(hit: AuditHit): string {
  const title = hit.title ?? hit.description?.replace(/(?<=\.) .*|(?<=.{100}) .*/, '');
  return `${heading(hit.severity, hit)}: ${bold(hit.advisory_id)}${title ? ` ${title}` : ''}`;
}

function hitLines(hit: AuditHit, out: Output): string[] {
  const { cvss_score: score, patched_versions: patched, aliases, references } = hit;
  return [
    hitHeading(hit),
    ...field('patched', patched.length > 0 ? [patched.join(' or ')] : []),
    ...throughLines(hit),
    ...field('called', calledLines(hit, out)),
    ...field('cvss', score === null ? [] : [score.toFixed(1)]),
    ...field('aliases', aliases.length > 0 ? [aliases.join(', ')] : []),
    ...field('see', references),
  ];
}

function calledLines({ functions = [], called, call_path: path, why_unknown: why }: AuditHit, out: Output): string[] {
  if (path) return path.map((step) => `${callStepText(step)} ${dim(`${out.path(step.file)}:${step.line}`)}`);
  if (called === undefined) return [];
  return [called === null ? `unknown: ${why}` : `no: nothing in your code leads to ${functions.join(', ')}`];
}

function noticeLines(label: string, notice: AuditNotice): string[] {
  return [noticeHeading(label, notice), ...throughLines(notice), ...field('hint', notice.hint ? [notice.hint] : [])];
}

function noticeHeading(label: string, notice: AuditNotice): string {
  const successor = notice.successor ? ` in favour of ${cyan(notice.successor)}` : '';
  return heading(label, notice) + successor + after([notice.advisory_id, notice.reason].filter(Boolean).join(' '));
}

function heading(label: string, { package: name, version, fails }: AuditFinding): string {
  return `${bold((fails ? red : yellow)(label))} ${cyan(name)} ${version}`;
}

function throughLines({ package: name, chains, dependents }: AuditFinding): string[] {
  const more =
    dependents > chains.length ? [`and ${dependents - chains.length} more: \`mochi pkg why ${name} --all\``] : [];
  return field('through', [...chains.map(chainLine), ...more]);
}

function field(label: string, values: readonly string[]): string[] {
  return values.map((value, index) => `  ${dim((index === 0 ? label : '').padEnd(8))} ${value}`);
}

function verdict({ audited, feeds, hits, yanked, deprecated, eol, ignored, exit_code }: AuditResult): string {
  const known = feeds.reduce((sum, { advisories }) => sum + advisories, 0);
  const passing = hits.filter(({ fails, called }) => !fails && called !== false).length;
  const uncalled = hits.filter(({ called }) => called === false).length;
  const found = hits.length > 0 ? count(hits.length, 'vulnerability', 'vulnerabilities') : 'no known vulnerability';
  const parts = [
    (exit_code === 0 ? green : red)(found) + (passing > 0 ? ` (${passing} below \`--fail-on\`)` : ''),
    uncalled > 0 && `${uncalled} not called`,
    yanked.length > 0 && `${yanked.length} yanked`,
    deprecated.length > 0 && `${deprecated.length} deprecated`,
    eol.length > 0 && `${eol.length} at end of life`,
    ignored.length > 0 && `${ignored.length} ignored`,
  ];
  const scope = `${count(audited, 'package')} against ${count(known, 'advisory', 'advisories')}`;
  return `Audited ${scope}: ${parts.filter(Boolean).join(', ')}`;
}

function age(time: string): string {
  const hours = Math.floor((Date.now() - Date.parse(time)) / 3_600_000);
  return hours < 1 ? 'under an hour' : hours < 48 ? count(hours, 'hour') : count(Math.floor(hours / 24), 'day');
}

function after(reason: string | null): string {
  return reason ? `: ${reason}` : '';
}
