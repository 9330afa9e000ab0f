import type { auditCrossTargetMethod } from '../../../protocol/fanout/fanout';
import { listOption } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { bold, green, red, yellow } from '../../output/paint';

const colors = { present: green, missing: red, unknown: yellow };

export const auditCrossTarget = defineVerb({
  name: 'audit cross-target',
  summary: 'Find dependencies that are missing from the ecosystems that the package goes to',
  members: 'one',
  details: "It looks for each locked version under its name there, through that ecosystem's own client or API.",
  examples: ['audit cross-target', 'audit cross-target --target=npm,pypi'],
  inProcess: true,
  inputs: { target: listOption('TARGETS', 'As for publish (default all)') },
  call: ({ target }, session) => session.call<typeof auditCrossTargetMethod>('audit/cross-target', { targets: target }),
  render({ dependencies }, out) {
    const rows = dependencies.map((each) => [
      each.target,
      each.package,
      each.downstream ?? '-',
      colors[each.status](each.status),
    ]);
    if (rows.length > 0) out.table([['Target', 'Package', 'Downstream', 'Result'].map(bold), ...rows, []]);
    for (const each of dependencies) if (each.reason) out.line(`${each.target}, ${each.package}: ${each.reason}`);
    const counts = Object.keys(colors).map(
      (status) => `${dependencies.filter((each) => each.status === status).length} ${status}`,
    );
    out.summary(rows.length > 0 ? counts.join(', ') : 'The package has no dependency to look for');
  },
  exitStatus({ dependencies }) {
    if (dependencies.some(({ status }) => status === 'missing')) return 1;
    return dependencies.some(({ status }) => status === 'unknown') ? 2 : 0;
  },
});
