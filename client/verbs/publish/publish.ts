import type { PublishedPackage, publishMethod } from '../../../protocol/publish/publish';
import { option, outputOption, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { columns } from '../../output/columns';
import type { Output } from '../../output/output';
import { dim, green } from '../../output/paint';
import { byteSize, count } from '../../output/quantities';
import { callFanOut, fanOutInputs, fanOutStatus, renderFanOut, renderWorkflow } from '../fanout/fan-out';

export const destinationInput = {
  to: option('NAME', "An alternate registry (default: the one that owns the package's scope, else the default one)"),
};

/** A browser is opened only for someone who is there to see it. */
export function presence(): { interactive: boolean } {
  return { interactive: process.stderr.isTTY === true };
}

export const publish = defineVerb({
  name: 'publish',
  summary: 'Check, pack, sign and upload the package',
  members: 'many',
  details:
    'In CI the job is the identity; elsewhere you sign in with a browser. A folder registry is written directly, unsigned. Running it again is safe.',
  examples: [
    'publish --dry-run',
    'publish',
    'publish --workspace --to corp',
    'publish --no-upload --out dist/',
    'publish --target=npm,pypi',
    'publish --target=all --emit-ci',
  ],
  inProcess: true,
  changesFiles: true,
  inputs: {
    ...destinationInput,
    workspace: toggle('Publish every member, each after those it depends on'),
    noUpload: toggle('Only write the tarball, its SBOMs and an unsigned statement'),
    out: outputOption(
      'PATH',
      'The tarball, or a folder for it or for the artifacts of --target (default .mochi/publish)',
      'o',
    ),
    noVerify: toggle('Do not unpack the tarball to check its syntax, imports and types'),
    unsigned: toggle('Upload without a signature, which only a private registry may take'),
    checkServer: toggle('With --no-upload, also check against the published versions'),
    ...fanOutInputs,
  },
  async call({ target, strict, otp, emitCi, ...input }, session) {
    const { noUpload, out, ...others } = input;
    const elsewhere = callFanOut({ target, strict, otp, emitCi, noUpload, out }, others, session);
    return elsewhere ?? session.call<typeof publishMethod>('publish', { ...input, ...presence() });
  },
  render(result, out, _input, { flags }) {
    if ('targets' in result) renderFanOut(result, out);
    else if ('setUp' in result) renderWorkflow(result, out, flags.dryRun);
    else for (const each of result.packages) (each.outcome === 'planned' ? renderPlan : renderOutcome)(each, out);
  },
  exitStatus: (result) => ('targets' in result ? fanOutStatus(result) : 0),
});

function renderPlan(planned: PublishedPackage, out: Output): void {
  const { name, version, license = '', files, bytes, blake3, sha256, endpoint, registry, line } = planned;
  out.line(`Would publish ${name} ${version}`);
  out.lines(columns(files.map((file) => [`  ${file.path}`, dim(byteSize(file.size))])));
  out.table([
    ['license', license],
    ['tarball', `${count(files.length, 'file')}, ${byteSize(bytes)}`],
    ['blake3', blake3],
    ['sha256', sha256],
    endpoint ? ['endpoint', `POST ${endpoint}`] : ['folder', out.path(registry)],
    ['index line', JSON.stringify(line)],
  ]);
}

function renderOutcome(published: PublishedPackage, out: Output): void {
  const { name, version, outcome, endpoint, signer, logIndex, path, beside } = published;
  const registry = endpoint ? published.registry : out.path(published.registry);
  if (outcome === 'unchanged') out.summary(dim(`= ${name} ${version} is at ${registry} already`));
  else if (outcome === 'packed') out.summary(`Packed ${name} ${version}; nothing was uploaded`);
  else out.summary(`${green('+')} ${name} ${version} is published at ${registry}${signer ? '' : ', unsigned'}`);
  if (signer) out.summary(`  signed by ${signer}\n  Rekor entry ${logIndex}`);
  for (const file of [path, ...beside]) out.summary(dim(`  ${out.path(file)}`));
}
