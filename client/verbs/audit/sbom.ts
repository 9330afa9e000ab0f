import type {
  SbomDocument,
  SbomFormat,
  sbomConvertMethod,
  sbomDiffMethod,
  sbomShowMethod,
  sbomVerifyMethod,
} from '../../../protocol/audit/sbom';
import { changeLine } from '../../../protocol/dependencies/change-line';
import { argument, choiceOption, type Input, option, optionalArgument, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import type { Output } from '../../output/output';
import { green, red, yellow } from '../../output/paint';
import { count } from '../../output/quantities';
import type { Session } from '../../session';

const formatNames: Readonly<Record<SbomFormat, string>> = { cyclonedx: 'CycloneDX', spdx: 'SPDX' };
const outInput = option('FILE', 'Write it to this file; `-` is stdout', 'o');

export const sbomShow = defineVerb({
  name: 'sbom show',
  summary: "Print the project's software bill of materials, or the one that a package holds",
  members: 'one',
  details: 'CycloneDX 1.6 or SPDX 3.0.1. The same project always gives the same bytes.',
  examples: ['sbom show', 'sbom show --format spdx --out sbom.spdx.json', 'sbom show @mochi/strings'],
  inputs: {
    subject: optionalArgument('PACKAGE|FILE', 'A locked package or a tarball'),
    format: formatOption('By default cyclonedx'),
    target: option('TARGET', 'Only what this target needs'),
    dev: toggle('Include dev-dependencies'),
    workspace: toggle('Describe every member'),
    out: outInput,
  },
  changesFiles: true,
  call: (input, session) => session.call<typeof sbomShowMethod>('sbom/show', input),
  render: renderDocument,
});

export const sbomVerify = defineVerb({
  name: 'sbom verify',
  summary: 'Check that an SBOM is valid, and agrees with what it describes',
  details: 'Without an argument, it checks the SBOMs that the locked packages hold.',
  examples: ['sbom verify', 'sbom verify @mochi/strings', 'sbom verify sbom.cdx.json'],
  inputs: { subject: optionalArgument('PACKAGE|FILE', 'A locked package, a tarball or an SBOM') },
  call: (input, session) => session.call<typeof sbomVerifyMethod>('sbom/verify', input),
  render({ verified, missing }, out, { subject }) {
    const bases = { 'packed-lock': 'agrees with its manifest and lock', project: 'agrees with the project' };
    for (const { subject, formats, components, against } of verified) {
      const kind = `valid ${formats.map((format) => formatNames[format]).join(' and ')}`;
      const basis = against ? bases[against] : 'is about no package here, so it was compared with nothing';
      out.summary(`${green('ok')} ${subject}: ${kind} with ${count(components, 'component')}; ${basis}`);
    }
    for (const id of missing) out.summary(`${yellow('--')} ${id} holds no SBOM`);
    const total = count(verified.length + missing.length, 'package');
    if (subject === undefined) out.summary(`Verified the SBOMs of ${verified.length} of ${total}`);
  },
});

export const sbomConvert = defineVerb({
  name: 'sbom convert',
  summary: 'Convert an SBOM between CycloneDX and SPDX',
  examples: ['sbom convert --to spdx sbom.cdx.json'],
  inputs: {
    file: argument('FILE', 'The SBOM to read'),
    to: formatOption('By default the other one'),
    out: outInput,
  },
  changesFiles: true,
  call: (input, session) => session.call<typeof sbomConvertMethod>('sbom/convert', input),
  render: renderDocument,
});

export const sbomDiff = defineVerb({
  name: 'sbom diff',
  summary: 'Show how the components of two SBOMs differ',
  details: 'Each may be in either format, or be a tarball or a locked package.',
  examples: ['sbom diff old.cdx.json new.spdx.json', 'sbom diff released.cdx.json'],
  inputs: { old: argument('OLD', 'The earlier SBOM'), new: optionalArgument('NEW', 'By default the project as it is') },
  call: (input, session) => session.call<typeof sbomDiffMethod>('sbom/diff', input),
  render({ changes }, out) {
    if (changes.length === 0) out.summary('The two describe the same components');
    for (const change of changes) {
      const { name, from, to, details } = change;
      const paint = from === undefined ? green : to === undefined ? red : yellow;
      out.lines([paint(from === to ? `~ ${name} ${to}` : changeLine(change)), ...details.map((line) => `    ${line}`)]);
    }
  },
});

/** `cdx` is what the files go by. */
function formatOption(help: string): Input<SbomFormat | undefined> {
  const choice = choiceOption('FORMAT', Object.keys(formatNames) as SbomFormat[], help);
  const spelledOut = (text: string): string => (text === 'cdx' ? 'cyclonedx' : text);
  return { ...choice, read: (given, label) => choice.read(given.map(spelledOut), label) };
}

function renderDocument(
  { format, document, path }: SbomDocument,
  out: Output,
  _input: unknown,
  { flags }: Session,
): void {
  if (path === undefined) out.json(document);
  else out.summary(`${flags.dryRun ? 'Would write' : 'Wrote'} the ${formatNames[format]} SBOM to ${out.path(path)}`);
}
