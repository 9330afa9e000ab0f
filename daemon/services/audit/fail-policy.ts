import { type Severity, severities } from '../../../protocol/audit/severity';
import { usageError } from '../../../protocol/failure';
import { didYouMean } from '../../../protocol/nearest';
import { rankOf } from '../../core/advisories/advisory';

/** Which findings fail an audit. */
export interface FailPolicy {
  failsAt(severity: Severity): boolean;
  readonly onEndOfLife: boolean;
  readonly onYanked: boolean;
  readonly onDeprecated: boolean;
}

const words: readonly string[] = [...severities, 'none', 'eol', 'yanked', 'deprecated'];

/** By default every hit fails. An advisory without a severity may be critical, so no threshold lets it through. */
export function failPolicyOf(given: readonly string[]): FailPolicy {
  const stranger = given.find((word) => !words.includes(word));
  if (stranger !== undefined) {
    const hint = didYouMean(stranger, words, `it takes ${words.join(', ')}`);
    throw usageError(`\`--fail-on\` cannot be \`${stranger}\``, hint);
  }
  const least =
    severities.find((severity) => given.includes(severity)) ?? (given.includes('none') ? undefined : 'info');
  return {
    failsAt: (severity) => least !== undefined && (severity === 'unknown' || rankOf(severity) >= rankOf(least)),
    onEndOfLife: given.includes('eol'),
    onYanked: given.includes('yanked'),
    onDeprecated: given.includes('deprecated'),
  };
}
