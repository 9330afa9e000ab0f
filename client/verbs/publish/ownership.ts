import type { ResultOf } from '../../../protocol/method';
import type { Binding, registerMethod, yankMethod } from '../../../protocol/publish/publishers';
import { argument, choiceOption, option, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import type { Output } from '../../output/output';
import { dim } from '../../output/paint';
import { destinationInput, presence } from './publish';

export const register = defineVerb({
  name: 'publish register',
  summary: 'Say who may publish a package or a scope',
  details:
    "The first to register a name owns it. Without `--repo` or `--email`, the publisher is that of the manifest's `[provenance]`, else you.",
  examples: [
    'publish register --repo acme/strings --workflow publish.yml --environment release',
    'publish register --package @acme --provider gitlab --repo acme/tools',
    'publish register --as-owner --email releases@example.com',
  ],
  inProcess: true,
  inputs: {
    package: option('NAME', 'A package, or a scope with its @ (default: the package you are in)', 'p'),
    ...destinationInput,
    provider: choiceOption(
      'KIND',
      ['github', 'gitlab', 'buildkite', 'circleci', 'browser'],
      'Where the publisher runs',
    ),
    repo: option('PATH', "The repository, Buildkite's organisation/pipeline, or CircleCI's project id"),
    email: option('ADDRESS', 'Someone who signs in with a browser'),
    workflow: option('FILE', "The workflow's file, or CircleCI's pipeline definition id"),
    environment: option('NAME', 'The deployment environment that the job must run in'),
    issuer: option('URL', 'Who vouches for the publisher (default: pinned on first use)'),
    ownerId: option('ID', "The id of the repository's owner (default: pinned on first use)"),
    repoId: option('ID', 'The id of the repository (default: pinned on first use)'),
    asOwner: toggle('Register an owner, who may change these lists, and not a publisher'),
    remove: toggle('Take the publisher or owner off the list'),
  },
  call: (input, session) => session.call<typeof registerMethod>('publish/register', { ...input, ...presence() }),
  render: renderOwnership,
});

export function renderOwnership({ registry, records }: ResultOf<typeof registerMethod>, out: Output): void {
  for (const { name, users = [], owners, publishers } of records) {
    out.line(`${name} at ${registry}`);
    out.table([
      ...users.map((user) => ['  owner', 'token', user]),
      ...owners.map((each) => rowOf('owner', each)),
      ...publishers.map((each) => rowOf('publisher', each)),
    ]);
  }
}

function rowOf(role: string, { provider, subject, workflow, environment, ownerId, repositoryId }: Binding): string[] {
  const ids = (ownerId || repositoryId) && dim(`(ids ${ownerId ?? '-'}/${repositoryId ?? '-'})`);
  return [
    `  ${role}`,
    provider,
    [subject, workflow, environment && `in ${environment}`, ids].filter(Boolean).join(' '),
  ];
}

export const yank = defineVerb({
  name: 'yank',
  summary: 'Keep a published version from being newly chosen',
  members: 'one',
  details: 'Nothing is deleted: a project that has it locked still installs it, with a warning.',
  examples: ['yank 1.2.3 --reason "corrupts long strings"', 'yank @acme/strings@1.2.3 --undo'],
  inProcess: true,
  changesFiles: true,
  inputs: {
    release: argument('[PACKAGE@]VERSION', 'The release; by default, of the package you are in'),
    reason: option('TEXT', 'Shown to those who have it locked'),
    undo: toggle('Make the version available again'),
    ...destinationInput,
  },
  call: (input, session) => session.call<typeof yankMethod>('yank', { ...input, ...presence() }),
  render({ name, version, yanked, changed }, out, _input, { flags }) {
    const tense = !changed ? 'was already' : flags.dryRun ? 'would be' : 'is now';
    out.summary(`${name} ${version} ${tense} ${yanked ? 'yanked' : 'available'}`);
  },
});
