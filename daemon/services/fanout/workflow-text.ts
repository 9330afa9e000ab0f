// A CI workflow that publishes on each version tag. It is made as data, so no name can break out of its place.

import { stringify } from 'yaml';
import type { PublishSettings } from '../../core/manifest/manifest';
import type { Ecosystem } from '../../core/model/ecosystem';

export type Service = 'github' | 'gitlab';

export interface WorkflowPlan {
  readonly chosen: ReadonlyMap<Ecosystem, PublishSettings>;
  readonly strict: boolean;
  /** The package's, from the repository's root. */
  readonly folder: string;
  readonly needsCompiler: boolean;
  /** The host that `npm` is configured to publish to, which GitLab must name in its token. */
  readonly npmHost?: string;
}

export interface Workflow {
  readonly text: string;
  readonly setUp: readonly string[];
}

/** What a job needs for one ecosystem. */
interface Needs {
  /** Where a trusted publisher has to be registered. */
  readonly trustedBy?: string;
  readonly secrets?: readonly string[];
  readonly variables?: readonly string[];
  /** GitLab's `id_tokens`: audiences by variable. */
  readonly idTokens?: Readonly<Record<string, string>>;
}

function needsOf(ecosystem: Ecosystem, settings: PublishSettings, service: Service, npmHost = ''): Needs {
  const SIGSTORE_ID_TOKEN = 'sigstore';
  switch (ecosystem) {
    case 'npm':
      return { trustedBy: 'npm', idTokens: { NPM_ID_TOKEN: `npm:${npmHost}`, SIGSTORE_ID_TOKEN } };
    case 'jsr':
      return service === 'github' ? { trustedBy: 'JSR' } : { secrets: ['JSR_TOKEN'] };
    case 'pypi':
      return { trustedBy: 'PyPI', idTokens: { PYPI_ID_TOKEN: 'pypi', SIGSTORE_ID_TOKEN } };
    case 'maven':
    case 'kotlin':
      return {
        secrets: ['MAVEN_CENTRAL_USERNAME', 'MAVEN_CENTRAL_PASSWORD', 'MAVEN_GPG_KEY', 'MAVEN_GPG_PASSPHRASE'],
        idTokens: { SIGSTORE_ID_TOKEN },
      };
    case 'nuget':
      if (!settings.user) return { secrets: ['NUGET_API_KEY'] };
      return { trustedBy: 'NuGet', idTokens: { NUGET_ID_TOKEN: 'https://www.nuget.org' } };
    case 'crates':
      if (settings.registry)
        return { secrets: [`CARGO_REGISTRIES_${settings.registry.toUpperCase().replace(/\W/g, '_')}_TOKEN`] };
      return service === 'github' ? { trustedBy: 'crates.io' } : { secrets: ['CARGO_REGISTRY_TOKEN'] };
    case 'hex':
      return { secrets: ['HEX_API_KEY'] };
    case 'swiftpm':
      if (settings.git) return { secrets: ['SWIFT_GIT_TOKEN'] };
      return { variables: ['MOCHI_SWIFT_REGISTRY'], secrets: ['MOCHI_SWIFT_TOKEN'] };
  }
}

export function workflowFor(service: Service, plan: WorkflowPlan): Workflow {
  const all = [...plan.chosen].map(([ecosystem, settings]) => needsOf(ecosystem, settings, service, plan.npmHost));
  const gathered = (key: 'trustedBy' | 'secrets' | 'variables'): string[] => [
    ...new Set(all.flatMap((needs) => needs[key] ?? [])),
  ];
  const [trustedBy, secrets, variables] = [gathered('trustedBy'), gathered('secrets'), gathered('variables')];
  const document =
    service === 'github'
      ? github(plan, trustedBy, [
          ...secrets.map((name) => `secrets.${name}`),
          ...variables.map((name) => `vars.${name}`),
        ])
      : gitlab(plan, Object.assign({}, ...all.map(({ idTokens }) => idTokens)));
  const setUp = [
    'set the variable MOCHID_PACKAGE to the git URL or tarball that npm installs mochid from',
    ...(plan.needsCompiler ? ['add a step that installs `mochix`, or give each target a `prebuilt` folder'] : []),
    ...variables.map((name) => `set the variable ${name}`),
    ...secrets.map((name) => `store the secret ${name}`),
    ...trustedBy.map((registry) => `register this workflow as a trusted publisher on ${registry}`),
  ];
  const header = ['Before the first run:', ...setUp.map((step) => `- ${step}`)].map((line) => `# ${line}\n`).join('');
  return { text: header + stringify(document, { lineWidth: 0, version: '1.1' }), setUp };
}

/** A package may publish its tags to a repository that the job's own token cannot write to. */
function commandsOf({ chosen, strict }: WorkflowPlan): string[] {
  const helper = `'!f() { echo username=token; echo "password=$SWIFT_GIT_TOKEN"; }; f'`;
  const remote = chosen.get('swiftpm')?.git;
  return [
    ...(remote ? [`git config --global ${shellWord(`credential.${remote}.helper`)} ${helper}`] : []),
    `mochi pkg publish --locked --target=${[...chosen.keys()].join(',')}${strict ? ' --strict' : ''}`,
  ];
}

function installsOf({ chosen }: WorkflowPlan): string[] {
  return [
    // From version 12 on, npm installs from a git or tarball address only when told to.
    'npm install --global --install-links --allow-git=all --allow-remote=all "$MOCHID_PACKAGE"',
    ...(chosen.has('jsr') ? ['npm install --global deno'] : []),
    ...(chosen.has('pypi') ? ['pipx install uv'] : []),
  ];
}

function github(plan: WorkflowPlan, trustedBy: readonly string[], contextValues: readonly string[]): object {
  const expression = (text: string): string => `\${{ ${text} }}`;
  // GitHub expands expressions even inside quotes.
  const literal = (text: string): string => text.replaceAll('${{', () => expression("'${{'"));
  const mintsForCargo = trustedBy.includes('crates.io');
  const env = Object.fromEntries(contextValues.map((value) => [value.replace(/.*\./, ''), expression(value)]));
  if (mintsForCargo) env.CARGO_REGISTRY_TOKEN = expression('steps.crates.outputs.token');
  const steps = [
    { uses: 'actions/checkout@v4', with: { 'persist-credentials': false } },
    { uses: 'actions/setup-node@v4', with: { 'node-version': 24 } },
    { name: 'Install', run: installsOf(plan).join('\n'), env: { MOCHID_PACKAGE: expression('vars.MOCHID_PACKAGE') } },
    ...(mintsForCargo ? [{ id: 'crates', uses: 'rust-lang/crates-io-auth-action@v1' }] : []),
    {
      name: 'Publish',
      'working-directory': plan.folder === '.' ? undefined : literal(plan.folder),
      run: literal(commandsOf(plan).join('\n')),
      env: Object.keys(env).length > 0 ? env : undefined,
    },
  ];
  const permissions = {
    contents: 'read',
    'id-token': trustedBy.length > 0 || plan.chosen.has('maven') || plan.chosen.has('kotlin') ? 'write' : undefined,
  };
  return {
    name: 'Fan-out',
    on: { push: { tags: ['v*'] } },
    jobs: { publish: { 'runs-on': 'ubuntu-latest', permissions, steps } },
  };
}

function gitlab(plan: WorkflowPlan, audiences: Readonly<Record<string, string>>): object {
  const packages = [...(plan.chosen.has('pypi') ? ['pipx'] : []), ...(plan.chosen.has('crates') ? ['cargo'] : [])];
  const idTokens = Object.entries(audiences).map(([variable, aud]) => [variable, { aud }]);
  return {
    'fan-out': {
      image: 'node:24-trixie',
      stage: 'deploy',
      rules: [{ if: '$CI_COMMIT_TAG =~ /^v/' }],
      id_tokens: idTokens.length > 0 ? Object.fromEntries(idTokens) : undefined,
      variables: plan.chosen.has('pypi') ? { PIPX_BIN_DIR: '/usr/local/bin' } : undefined,
      script: [
        ...(packages.length > 0 ? [`apt-get update && apt-get install -y ${packages.join(' ')}`] : []),
        ...installsOf(plan),
        ...(plan.folder === '.' ? [] : [`cd ${shellWord(`./${plan.folder}`)}`]),
        ...commandsOf(plan),
      ],
    },
  };
}

function shellWord(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
