import type {
  auditRootsMethod,
  auditSignaturesMethod,
  auditTransparencyMethod,
  CheckedPackage,
  SignatureAudit,
} from '../../../protocol/audit/signatures';
import { option, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import type { Output } from '../../output/output';
import { dim, green, red, yellow } from '../../output/paint';
import { count } from '../../output/quantities';

export const strictInput = {
  strictSigstore: toggle('Fail unless every registry package has a signature that verifies'),
};

export const auditSignatures = defineVerb({
  name: 'audit signatures',
  summary: 'Verify the signature of every locked package',
  examples: ['audit signatures', 'audit signatures --strict-sigstore'],
  inputs: strictInput,
  call: (input, session) => session.call<typeof auditSignaturesMethod>('audit/signatures', input),
  render: (audit, out) => renderAudit(audit, out, ({ signer }) => signer),
  exitStatus: ({ error }) => (error ? 1 : 0),
});

export const auditTransparency = defineVerb({
  name: 'audit transparency',
  summary: 'Verify every signature, and have the transparency log confirm it',
  examples: ['audit transparency'],
  inputs: strictInput,
  call: (input, session) => session.call<typeof auditTransparencyMethod>('audit/transparency', input),
  render: (audit, out) => renderAudit(audit, out, ({ logIndex }) => logIndex && `Rekor entry ${logIndex}`),
  exitStatus: ({ error }) => (error ? 1 : 0),
});

const paints = { verified: green, proven: green, unsigned: yellow, failed: red };

function renderAudit(
  { packages }: SignatureAudit,
  out: Output,
  detail: (each: CheckedPackage) => string | undefined,
): void {
  out.table(packages.map((each) => [each.id, paints[each.status](each.status), dim(detail(each) ?? '')]));
  for (const { problem } of packages) if (problem) out.problem(problem);
  const tally = Object.keys(paints).flatMap((status) => {
    const { length } = packages.filter((each) => each.status === status);
    return length > 0 ? `${length} ${status}` : [];
  });
  out.summary(`${count(packages.length, 'registry package')}${tally.length > 0 ? `: ${tally.join(', ')}` : ''}`);
}

export const auditRoots = defineVerb({
  name: 'audit roots',
  summary: 'Update the Sigstore trust root, and show what it holds',
  details: 'With `--offline` or `MOCHI_SIGSTORE_ROOTS`, the one in use is only checked and shown.',
  examples: [
    'audit roots',
    'audit roots --offline',
    'audit roots --tuf-url https://tuf.corp.example --tuf-root root.json',
  ],
  inProcess: true,
  inputs: {
    tufUrl: option('URL', "The TUF repository (default: Sigstore's public one)"),
    tufRoot: option('FILE', 'Its first `root.json`, which is needed once'),
  },
  call: (input, session) => session.call<typeof auditRootsMethod>('audit/roots', input),
  render({ source, update, authorities }, out) {
    const day = (time = ''): string => time.slice(0, 10);
    out.table(
      authorities.map(({ kind, url, from, until, isCurrent }) => [
        kind,
        url,
        (isCurrent ? green : dim)(until ? `${day(from)} to ${day(until)}` : `since ${day(from)}`),
      ]),
    );
    const state = !update
      ? 'not checked for updates'
      : `${update.changed ? 'updated from' : 'the same as at'} ${update.from}`;
    out.summary(`The trust root is ${out.path(source)}, ${state}`);
  },
});
