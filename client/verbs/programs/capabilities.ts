import type { auditCapabilitiesMethod, permissionsMethod } from '../../../protocol/programs/capabilities';
import { choiceOption, listOption, option, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { bold } from '../../output/paint';
import { problemText } from '../../output/problem-text';
import { count } from '../../output/quantities';
import { buildInputs } from './build-inputs';

export const permissions = defineVerb({
  name: 'permissions',
  summary: 'Show the capabilities that the project and its dependencies require',
  members: 'many',
  examples: ['permissions', 'permissions --format=deno --target typescript'],
  inputs: {
    format: choiceOption('FORMAT', ['text', 'deno', 'json'], 'How to print them'),
    target: option('TARGET', 'Only what this target needs'),
    ...buildInputs,
  },
  call: ({ format: _, ...input }, session) => session.call<typeof permissionsMethod>('permissions', input),
  render(result, out, { format }) {
    const { required, denoFlags, packages } = result;
    const holders = (capability: string): string =>
      packages
        .filter((each) => each.required.includes(capability))
        .map(({ name, version }) => `${name}@${version}`)
        .join(', ');
    if (format === 'json') out.json(result);
    else if (format === 'deno') out.line(denoFlags.join(' '));
    else if (required.length === 0) out.line('No package requires a capability');
    else out.table(required.map((capability) => [bold(capability), holders(capability)]));
  },
});

export const auditCapabilities = defineVerb({
  name: 'audit capabilities',
  summary: "Check each dependency's capabilities against its source and its earlier releases",
  examples: ['audit capabilities', 'audit capabilities --suspicious --since @mochi/json@1.2.0'],
  inputs: {
    suspicious: toggle('Also warn of releases that changed in a suspicious way'),
    suspiciousAsError: toggle('The same, and fail on them'),
    since: listOption('[NAME@]VERSION', 'Look at the releases after this one'),
  },
  call: (input, session) => session.call<typeof auditCapabilitiesMethod>('audit/capabilities', input),
  render({ packages, problems }, out) {
    const rows = packages
      .filter(({ required, optional, used }) => required.length + optional.length + used.length > 0)
      .map(({ name, version, required, optional, used, added }) => {
        const declared = required.map((capability) => {
          const addition = added.find((each) => each.capability === capability);
          return addition ? `${capability} (since ${addition.version})` : capability;
        });
        const all = [...declared, ...optional.map((capability) => `${capability} (optional)`)];
        return [`${name}@${version}`, all.join(', ') || '-', used.join(', ') || '-'];
      });
    if (rows.length > 0) out.table([['Package', 'Declares', 'Source uses'].map(bold), ...rows, []]);
    for (const problem of problems) out.line(`${problemText(problem, out.path)}\n`);
    const verdict = problems.length > 0 ? count(problems.length, 'problem') : 'no problems';
    out.summary(`Audited ${count(packages.length, 'package')}: ${verdict}`);
  },
  exitStatus: ({ problems }) => Number(problems.length > 0),
});
