import type { Impact } from '../../../protocol/api/impact';
import type { Change } from '../../../protocol/dependencies/lock';
import { firstLines, screenLines } from '../../output/fold';
import type { Output } from '../../output/output';
import { dim, green, red, yellow } from '../../output/paint';
import { count } from '../../output/quantities';

const mostPerPackage = 10;
const mostNamed = 4;

export function impactLines(moves: readonly (Change & Impact)[], out: Output, isWhole: boolean): string[] {
  const fold = (lines: string[], most: number): string[] => (isWhole ? lines : firstLines(lines, most));
  const troubles = moves.flatMap(({ name, to, breaks, impactUnknown }) => {
    if (!breaks) return [`${yellow(`${name} ${to} could not be judged`)}: ${impactUnknown}`];
    const places = breaks.map(({ file, line }) => `${out.path(file)}:${line}`);
    const lines = breaks.map(({ reason }, index) => `  ${dim(places[index] ?? '')} ${reason}`);
    const verb = breaks.every(({ unjudged }) => unjudged) ? 'may break' : 'breaks';
    const heading = red(`${name} ${to} ${verb} ${count(new Set(places).size, 'line')}:`);
    return lines.length > 0 ? [heading, ...fold(lines, mostPerPackage)] : [];
  });
  const safe = moves.filter(({ breaks }) => breaks?.length === 0).map(({ name, to }) => `${name} ${to}`);
  const others = `${troubles.length > 0 ? 'the other' : 'any of the'} ${safe.length} packages`;
  const which = isWhole || safe.length <= mostNamed ? safe.join(', ') : others;
  const verdict = safe.length > 0 ? [green(`Nothing that this project uses has changed in ${which}`)] : [];
  return [...fold(troubles, screenLines), ...verdict];
}
