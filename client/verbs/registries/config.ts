import type {
  addAlternateMethod,
  ConfigChange,
  listRegistriesMethod,
  RegistryListing,
  removeAlternateMethod,
  setCredentialMethod,
  setDefaultRegistryMethod,
} from '../../../protocol/registries/config';
import { argument, integerOption, listOption, option, repeatedOption, toggle } from '../../command-line/inputs';
import { readSecret } from '../../command-line/read-secret';
import { defineVerb } from '../../command-line/verb';
import type { Output } from '../../output/output';
import { bold, dim } from '../../output/paint';

const url = argument('URL', 'An `https:` URL or a folder');
const blobs = option('URL', 'Where its tarballs are, if not under `blobs/`');
const token = option('TOKEN', 'A bearer token for its origin; `-` reads it from stdin, out of the shell history');

export const listRegistries = defineVerb({
  name: 'config registry list',
  summary: 'Show the registries and mirrors in force here, and where each is set',
  examples: ['config registry list'],
  call: (_input, session) => session.call<typeof listRegistriesMethod>('config/registry/list', {}),
  render: ({ registries }, out) => out.table(registries.map((each) => [bold(each.name), each.url, dim(notesOn(each))])),
});

export const setDefault = defineVerb({
  name: 'config registry default',
  summary: 'Set your default registry',
  details: "`--registry`, `MOCHI_REGISTRY` and a manifest's `[registry] default` all come before it.",
  examples: ['config registry default https://packages.corp.example'],
  changesFiles: true,
  inputs: { url, blobs },
  call: (input, session) => session.call<typeof setDefaultRegistryMethod>('config/registry/default', input),
  render: renderChange,
});

export const addAlternate = defineVerb({
  name: 'config registry alternate add',
  summary: 'Add a mirror or another registry, or replace the one of that name',
  details:
    'It is a registry of its own if it has a `--scope` or a dependency names it. Otherwise it is a mirror, which stands in when the default registry fails.',
  examples: [
    'config registry alternate add nearby https://mirror.corp.example --priority 10',
    'config registry alternate add corp https://packages.corp.example --scope @corp --token -',
  ],
  changesFiles: true,
  inputs: {
    name: argument('NAME', 'What manifests and locks call it'),
    url,
    blobs,
    priority: integerOption('N', 'Among mirrors, the lowest is tried first (default 100)'),
    scope: listOption('SCOPE', 'Look up this scope there alone'),
    mirror: repeatedOption('URL', 'Stands in for this registry when it fails'),
    token,
  },
  call: async ({ scope, mirror, token, ...params }, session) =>
    session.call<typeof addAlternateMethod>('config/registry/alternate/add', {
      ...params,
      scopes: scope,
      mirrors: mirror,
      token: await tokenFrom(token),
    }),
  render: renderChange,
});

export const removeAlternate = defineVerb({
  name: 'config registry alternate remove',
  summary: 'Remove a mirror or a registry from your config',
  examples: ['config registry alternate remove corp'],
  changesFiles: true,
  inputs: { name: argument('NAME', 'As `config registry list` shows it') },
  call: (input, session) => session.call<typeof removeAlternateMethod>('config/registry/alternate/remove', input),
  render: renderChange,
});

export const setCredential = defineVerb({
  name: 'config registry auth',
  summary: 'Store or remove the token or client certificate for a registry',
  details: "It is kept in `auth.toml`, which only you can read, and is sent to the URL's origin alone.",
  examples: ['config registry auth https://packages.corp.example --token -'],
  changesFiles: true,
  inputs: {
    url: argument('URL', "The registry's address"),
    token,
    cert: option('FILE', 'A PEM client certificate'),
    key: option('FILE', 'Its private key, if that is not in the same file'),
    remove: toggle('Forget what is stored for the origin'),
  },
  call: async (input, session) =>
    session.call<typeof setCredentialMethod>('config/registry/auth', {
      ...input,
      token: await tokenFrom(input.token),
    }),
  render: renderChange,
});

async function tokenFrom(given: string | undefined): Promise<string | undefined> {
  return given === '-' ? (await readSecret('Token')).trim() : given;
}

function notesOn({ role, mirrorOf, priority, scopes, blobs, credentials, setIn }: RegistryListing): string {
  const notes = [
    mirrorOf && `mirror of ${mirrorOf}`,
    role === 'mirror' && !mirrorOf && (priority === undefined ? 'mirror' : `mirror, priority ${priority}`),
    role === 'registry' && (scopes.length > 0 ? `registry of ${scopes.join(', ')}` : 'registry'),
    blobs && `tarballs at ${blobs}`,
    credentials.length > 0 && `with ${credentials.join(' and ')}`,
    setIn === 'built-in' ? 'built in' : `from ${setIn.replace('-', ' ')}`,
  ];
  return notes.filter(Boolean).join('; ');
}

function renderChange({ changed, dryRun }: ConfigChange, out: Output): void {
  if (changed.length === 0) out.summary('Nothing to change');
  for (const file of changed) out.summary(`${dryRun ? 'Would update' : 'Updated'} ${file}`);
}
