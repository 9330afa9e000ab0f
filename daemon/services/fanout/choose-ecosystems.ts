import { usageError } from '../../../protocol/failure';
import { didYouMean } from '../../../protocol/nearest';
import type { PackageSection } from '../../core/manifest/manifest';
import { type Ecosystem, ecosystems, targetOf } from '../../core/model/ecosystem';
import { isTarget } from '../../core/model/target';
import { noCodeError } from './drivers/errors';

const words = [...new Set([...ecosystems, ...Object.values(targetOf), 'all'])];

/** The ecosystems that `--target` names, each once and in a fixed order. */
export function chooseEcosystems(section: PackageSection, asked: readonly string[]): Ecosystem[] {
  const chosen = asked.flatMap((word) => ecosystemsNamed(section, word));
  if (chosen.length > 0) return ecosystems.filter((ecosystem) => chosen.includes(ecosystem));
  throw noCodeError(
    `\`${section.name}\` opts into no other ecosystem`,
    'name one, as in `--target=npm`, or list its target in `[targets] supports`',
  );
}

function ecosystemsNamed(section: PackageSection, word: string): Ecosystem[] {
  const { release, targetSettings, publishSettings } = section;
  const isKept = (ecosystem: Ecosystem): boolean => !publishSettings.get(ecosystem)?.skip;
  const optsIn = (ecosystem: Ecosystem): boolean =>
    isKept(ecosystem) &&
    (publishSettings.has(ecosystem) ||
      release.targets?.includes(targetOf[ecosystem]) ||
      targetSettings.get(targetOf[ecosystem])?.prebuilt !== undefined);

  if (word === 'all') return ecosystems.filter(optsIn);
  if (word === 'maven' && optsIn('kotlin') && !optsIn('maven')) return ['kotlin'];
  if (word === 'typescript') return (['npm', 'jsr'] as const).filter(isKept);
  const named = ecosystems.filter((ecosystem) => word === ecosystem || word === targetOf[ecosystem]);
  if (named.length > 0) return named;
  const listing = `it is one of ${ecosystems.join(', ')}, a target's own name, or all`;
  if (isTarget(word)) throw noCodeError(`no ecosystem takes the target \`${word}\``, listing);
  throw usageError(`\`${word}\` is not a target`, didYouMean(word, words, listing));
}
