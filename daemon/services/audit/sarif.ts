import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Log, Message, PhysicalLocation, ReportingDescriptor, Result } from 'sarif';
import { callStepText } from '../../../protocol/api/api-lines';
import type { AuditFinding, AuditHit, AuditResult } from '../../../protocol/audit/audit';
import type { Severity } from '../../../protocol/audit/severity';
import { chainLine } from '../../../protocol/dependencies/chain-line';
import type { Location } from '../../../protocol/problem';
import { deprecationDetail } from '../../../protocol/registries/deprecation-detail';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import { repositoryRoot } from '../../io/git/repository-root';
import type { Workspace } from '../../io/workspace/workspace';

/** Code scanning sorts by a CVSS score, so a severity without one gets a score from its band. */
const typicalScores: Partial<Record<Severity, number>> = { low: 2, medium: 5.5, high: 8, critical: 9.5 };

const noticeRules = {
  yanked: { id: 'mochi/yanked', shortDescription: { text: 'A locked version is yanked' } },
  deprecated: { id: 'mochi/deprecated', shortDescription: { text: 'A locked version is deprecated' } },
  eol: { id: 'mochi/eol', shortDescription: { text: 'A locked package has reached its end of life' } },
} satisfies Record<string, ReportingDescriptor>;

/** SARIF 2.1.0. It holds no time, and its paths start at the repository's root, as code scanning expects. */
export function sarifOf(
  { tool, version, hits, ignored, yanked, deprecated, eol }: AuditResult,
  workspace: Workspace,
): Log {
  const root = repositoryRoot(workspace.root) ?? workspace.root;
  const resultOf = (ruleId: string, finding: AuditFinding, says: string, detail: string | null): Result => {
    const location = finding.location ?? { file: workspace.rootManifest.file.path, line: 1, column: 1 };
    const subject = `${finding.package} ${finding.version}`;
    const text = [`${subject} ${says}${detail ? `: ${detail}` : ''}`, ...finding.chains.map(chainLine)].join('\n');
    return {
      ruleId,
      level: finding.fails ? 'error' : 'warning',
      message: messageOf(text),
      locations: [{ physicalLocation: physicalLocationOf(root, location) }],
      partialFingerprints: { 'package/v1': createHash('sha256').update(`${ruleId} ${subject}`).digest('hex') },
    };
  };
  const hitResult = (hit: AuditHit): Result => {
    const steps = hit.call_path?.map((step) => ({
      location: { physicalLocation: physicalLocationOf(root, step), message: messageOf(callStepText(step)) },
    }));
    return {
      ...resultOf(hit.advisory_id, hit, `is affected by ${hit.advisory_id} (${hit.severity})`, hit.title),
      ...(steps && { codeFlows: [{ threadFlows: [{ locations: steps }] }] }),
      ...(hit.called !== undefined && { properties: { called: hit.called } }),
    };
  };

  const rules = [
    ...new Map([...hits, ...ignored].map((hit) => [hit.advisory_id, ruleOf(hit)])).values(),
    ...(yanked.length > 0 ? [noticeRules.yanked] : []),
    ...(deprecated.length > 0 ? [noticeRules.deprecated] : []),
    ...(eol.length > 0 ? [noticeRules.eol] : []),
  ];
  const results = [
    ...hits.map(hitResult),
    ...ignored.map(
      (hit): Result => ({
        ...hitResult(hit),
        suppressions: [{ kind: 'external', justification: hit.reason ?? undefined }],
      }),
    ),
    ...yanked.map((notice) => resultOf(noticeRules.yanked.id, notice, 'is yanked', notice.reason)),
    ...deprecated.map((notice) =>
      resultOf(
        noticeRules.deprecated.id,
        notice,
        `is deprecated${deprecationDetail({ ...notice, message: '' })}`,
        notice.reason,
      ),
    ),
    ...eol.map((notice) => resultOf(noticeRules.eol.id, notice, 'has reached its end of life', notice.reason)),
  ];
  const originalUriBaseIds = { SRCROOT: { uri: pathToFileURL(join(root, '/')).href } };
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: tool, version, rules } }, originalUriBaseIds, results }],
  };
}

function physicalLocationOf(root: AbsolutePath, { file, line, column }: Location): PhysicalLocation {
  const uri = portableRelative(root, absolutePath(file)).split('/').map(encodeURIComponent).join('/');
  return { artifactLocation: { uri, uriBaseId: 'SRCROOT' }, region: { startLine: line, startColumn: column } };
}

/** Square brackets would make a link, and braces a placeholder. */
function messageOf(text: string): Message {
  return { text: text.replace(/[\\[\]]/g, '\\$&').replace(/[{}]/g, '$&$&') };
}

function ruleOf(hit: AuditHit): ReportingDescriptor {
  const { advisory_id: id, patched_versions: patched } = hit;
  const title = hit.title ?? id;
  const remedy = patched.length > 0 ? `It is patched in ${patched.join(' and ')}. ` : '';
  return {
    id,
    shortDescription: { text: title },
    fullDescription: { text: hit.description ?? title },
    help: { text: `${remedy}Run "mochi pkg audit fix" for the smallest change that clears it.` },
    helpUri: hit.references[0] && strictUri(hit.references[0]),
    properties: {
      tags: ['security'],
      'security-severity': (hit.cvss_score ?? typicalScores[hit.severity])?.toFixed(1),
    },
  };
}

/** Browsers take characters in a URL for which a SARIF validator refuses the whole log. */
function strictUri(url: string): string {
  const { origin, pathname, search, hash } = new URL(url);
  return origin + (pathname + search + hash).replace(/[[\]\\^`{|}]|%(?![\da-f]{2})|(?<=#.*)#/gi, encodeURIComponent);
}
