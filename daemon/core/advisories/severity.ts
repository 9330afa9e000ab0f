import { fromVector } from 'ae-cvss-calculator';
import { type Severity, severities } from '../../../protocol/audit/severity';
import type { Field } from '../manifest/field';
import { code, fail } from './fields';

/** The base score of a CVSS 2, 3 or 4 vector, or a score that is given as it is. */
export function readCvss(field: Field): number | undefined {
  const text = field.string()?.trim();
  if (text === undefined) return undefined;
  const score = /^(10(\.0)?|\d(\.\d)?)$/.test(text) ? Number(text) : scoreOf(text);
  const hint = 'write all its base metrics, as in `CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:H/I:H/A:H`';
  return score ?? fail(field, `\`${text}\` is not a CVSS vector`, hint);
}

export function readSeverity(field: Field): Severity | undefined {
  const text = field.string();
  return text === undefined
    ? undefined
    : (severityNamed(text) ?? field.oneOf({ noun: 'severity', code, words: severities }));
}

export function severityNamed(text: string): Severity | undefined {
  const word = text.toLowerCase();
  return synonyms.get(word) ?? severities.find((severity) => severity === word);
}

export function severityOfScore(score: number | undefined): Severity {
  if (score === undefined) return 'unknown';
  return score >= 9 ? 'critical' : score >= 7 ? 'high' : score >= 4 ? 'medium' : score > 0 ? 'low' : 'info';
}

const synonyms = new Map<string, Severity>([
  ['moderate', 'medium'],
  ['informational', 'info'],
  ['none', 'info'],
  ['unknown', 'unknown'],
]);

function scoreOf(vector: string): number | undefined {
  // The library prints a warning of its own for some malformed vectors, and throws for others.
  if (!/^(CVSS:[234]\.[01]\/)?[A-Za-z]+:[A-Za-z]+(\/[A-Za-z]+:[A-Za-z]+)*$/.test(vector)) return undefined;
  try {
    const parsed = fromVector(vector);
    return parsed?.isBaseFullyDefined() ? parsed.calculateScores(false).base : undefined;
  } catch {
    return undefined;
  }
}
