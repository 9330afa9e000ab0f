import { codeTexts } from '../../../protocol/code-texts';
import { areaOf, type Code } from '../../../protocol/codes';
import { code, page, prose, table } from './markdown';

export function errorsPage() {
  const codes = (Object.keys(codeTexts) as Code[]).sort();
  const areas = [...new Set(codes.map(areaOf))];
  return page('Error codes', 'the codes.ts files in protocol', [
    '`mochi pkg explain CODE` prints the same text.',
    areas.map((area) => `[${area}](#${area.toLowerCase()})`).join(', '),
    ...areas.flatMap((area) => [`## ${area}`, ...codes.filter((each) => areaOf(each) === area).flatMap(section)]),
  ]);
}

function section(name: Code) {
  const { title, meaning, cases, exitStatus } = codeTexts[name];
  return [
    `### ${code(name)}`,
    `**${prose(title)}** (exit status ${exitStatus})`,
    prose(meaning),
    table(
      ['Cause', 'Fix'],
      cases.map(({ cause, fix }) => [prose(cause), prose(fix)]),
    ),
  ];
}
