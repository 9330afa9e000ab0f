import type {
  addAdvisoryMethod,
  changeOwnerMethod,
  deprecateMethod,
  listOwnersMethod,
  OwnersResult,
} from '../../../protocol/publish/upkeep';
import { argument, option, optionalArgument, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import type { Output } from '../../output/output';
import { count } from '../../output/quantities';
import { renderOwnership } from './ownership';
import { destinationInput, presence } from './publish';

const packageInput = optionalArgument('PACKAGE', 'A package, or a scope with its @ (default: the package you are in)');
const ownerInputs = {
  owner: argument('USER', 'A user of personal tokens, or the e-mail address of someone who signs in'),
  package: packageInput,
  ...destinationInput,
};

export const addOwner = defineVerb({
  name: 'owner add',
  summary: 'Make someone an owner of a package or a scope',
  examples: ['owner add bob', 'owner add bob @corp', 'owner add releases@example.com @acme/strings'],
  inProcess: true,
  inputs: ownerInputs,
  call: (input, session) => session.call<typeof changeOwnerMethod>('owner/change', { ...input, ...presence() }),
  render: renderOwners,
});

export const removeOwner = defineVerb({
  name: 'owner remove',
  aliases: ['owner rm'],
  summary: 'Take someone off the owners of a package or a scope',
  examples: ['owner remove bob @corp/billing'],
  inProcess: true,
  inputs: ownerInputs,
  call: (input, session) =>
    session.call<typeof changeOwnerMethod>('owner/change', { ...input, remove: true, ...presence() }),
  render: renderOwners,
});

export const listOwners = defineVerb({
  name: 'owner ls',
  aliases: ['owner list'],
  summary: 'Show who owns and who may publish a package or a scope',
  examples: ['owner ls', 'owner ls @corp/billing'],
  inProcess: true,
  inputs: { package: packageInput, ...destinationInput },
  call: (input, session) => session.call<typeof listOwnersMethod>('owner/list', input),
  render: renderOwners,
});

export const deprecate = defineVerb({
  name: 'deprecate',
  summary: 'Advise against a package or some of its versions',
  details: 'Whoever has one locked is told, as of a yank. Unlike a yank, it changes no choice of version.',
  examples: [
    'deprecate @corp/billing --message "no longer maintained" --successor @corp/invoices',
    'deprecate "@corp/billing@<2" --message "upgrade to 2"',
    'deprecate @corp/billing --undo',
  ],
  inProcess: true,
  changesFiles: true,
  inputs: {
    releases: argument(
      'PACKAGE[@RANGE]',
      'All its versions or those in the range; a version alone is of the package you are in',
    ),
    text: optionalArgument('MESSAGE', 'As for --message'),
    message: option('TEXT', 'Why, and what to do', 'm'),
    successor: option('PACKAGE', 'What to use in its place'),
    undo: toggle('Take the deprecation back'),
    ...destinationInput,
  },
  call: ({ text, message = text, ...input }, session) =>
    session.call<typeof deprecateMethod>('deprecate', { ...input, message, ...presence() }),
  render({ name, deprecated, changed }, out, _input, { flags }) {
    if (changed.length === 0) return out.summary('Nothing to change');
    const tense = flags.dryRun ? 'would be' : changed.length === 1 ? 'is' : 'are';
    out.summary(`${name} ${firstFew(changed)} ${tense} ${deprecated ? 'deprecated' : 'no longer deprecated'}`);
  },
});

export const addAdvisory = defineVerb({
  name: 'advisory add',
  summary: "Check an advisory, and put it in the feed of its package's registry",
  details: 'One with the same id is replaced, which is also how to withdraw it.',
  examples: ['advisory add CORP-2026-0001.yaml'],
  inProcess: true,
  changesFiles: true,
  inputs: { file: argument('FILE', 'The advisory, as YAML or OSV JSON'), ...destinationInput },
  call: (input, session) => session.call<typeof addAdvisoryMethod>('advisory/add', { ...input, ...presence() }),
  render({ id, outcome, affects, registry }, out, _input, { flags }) {
    const state =
      outcome === 'unchanged'
        ? 'is already'
        : `${flags.dryRun ? 'would be' : 'is'} ${outcome === 'added' ? 'added' : 'replaced'}`;
    out.summary(`${id} ${state} at ${registry}`);
    if (affects.length > 0) out.summary(`It affects ${count(affects.length, 'release')}: ${firstFew(affects)}`);
  },
});

function renderOwners({ registry, name, records }: OwnersResult, out: Output): void {
  if (records.length === 0) out.line(`${name} has no owner at ${registry}`);
  renderOwnership({ registry, records }, out);
}

function firstFew(items: readonly string[]): string {
  return items.length > 6 ? `${items.slice(0, 5).join(', ')} and ${items.length - 5} more` : items.join(', ');
}
