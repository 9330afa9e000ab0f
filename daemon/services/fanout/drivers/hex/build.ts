import { type Task, warn } from '../../../../../protocol/progress';
import type { Range } from '../../../../core/model/range';
import { withoutBuild } from '../../../../core/model/version';
import { digest, mergeFiles, prefixPaths, tar, tarGz } from '../archives';
import { type Built, type Files, type Identity, type Lowered, type Requirement, settingsOf } from '../driver';
import { elixirString, erlangPairs, erlangString } from '../escape';
import type { DriverHost } from '../host';
import {
  checkedName,
  licenseIds,
  metadataFiles,
  type NameRule,
  partsOf,
  requireCode,
  required,
  webAddressOf,
  withinSize,
} from '../metadata';
import { boundsOf, comparators, type RequirementSyntax, requirementsOf } from '../requirements';

const rule: NameRule = {
  pattern: /^[a-z][a-z0-9_]+$/,
  words: 'two or more lowercase letters, digits and `_`, starting with a letter',
};

const clause = /(?:~> *\d+\.\d+(?:\.\d+)?|(?:[<>]=?|==)? *\d+\.\d+\.\d+)(?:-[\w.-]+)?/.source;
const dialect: RequirementSyntax = {
  registry: 'Hex',
  rangeOf: (range) => pessimistic(range) ?? (comparators(range, '==', withoutBuild, ' ').join(' and ') || '>= 0.0.0'),
  foreignName: rule.pattern,
  foreignRange: new RegExp(`^${clause}( (and|or) ${clause})*$`),
  example: 'jason ~> 1.4',
};

export function hexName(identity: Identity): string {
  return checkedName(identity, 'hex', rule, () => partsOf(identity).join('_').replaceAll('-', '_'));
}

export async function buildHex(lowered: Lowered, { task }: Pick<DriverHost, 'task'>): Promise<Built> {
  requireCode(lowered, /^((src|lib|ebin)\/.+|[^/]+)\.(erl|ex|beam)$/, 'Erlang or Elixir module');
  const [name, version] = [hexName(lowered), withoutBuild(lowered.version)];
  const requirements = requirementsOf(lowered, dialect, hexName);
  const description = required(lowered.description, 'description', 'Hex');
  const application = { name, version, description, requirements };
  const code = laidOut(lowered.code);
  const usesMix = [...code.keys()].some((path) => /\.ex$|^mix\.exs$/.test(path));
  if (!usesMix) warnOfJoinedRanges(task, requirements);
  const contents = mergeFiles(
    usesMix ? mixFiles(application) : rebarFiles(application, code),
    code,
    metadataFiles(lowered, requirements),
  );

  const terms = erlangPairs({
    name,
    version,
    app: name,
    description,
    licenses: licenseIds(required(lowered.license, 'license', 'Hex')),
    links: { Homepage: webAddressOf(lowered.homepage), Repository: webAddressOf(lowered.repository) },
    build_tools: [usesMix ? 'mix' : 'rebar3'],
    files: [...contents.keys()],
    requirements: Object.fromEntries(
      requirements.map(({ name, range }) => [name, { app: name, optional: false, requirement: range }]),
    ),
  });
  const parts = new Map([
    ['VERSION', Buffer.from('3')],
    ['metadata.config', Buffer.from(terms.map((term) => `${term}.\n`).join(''))],
    ['contents.tar.gz', await tarGz(contents, lowered.time)],
  ]);
  const checksum = digest('sha256', Buffer.concat([...parts.values()])).toUpperCase();
  const bytes = await tar(parts.set('CHECKSUM', Buffer.from(checksum)), lowered.time);
  const artifact = withinSize({ file: `${name}-${version}.tar`, bytes }, 16, 'Hex');
  return {
    name,
    version,
    settings: settingsOf(lowered, 'hex'),
    requirements,
    artifacts: [artifact],
    contents,
    lowered,
  };
}

/** `~> 1.2` or `~> 1.2.3` where that is this very range. Every rebar3 reads these. */
function pessimistic(range: Range): string | undefined {
  const { lower, upper } = boundsOf(range);
  if (!lower?.inclusive || !upper || upper.inclusive || lower.version.isPrerelease) return undefined;
  const { major, minor, patch } = lower.version;
  if (upper.version.text === `${major}.${minor + 1}.0`) return `~> ${major}.${minor}.${patch}`;
  return upper.version.text === `${major + 1}.0.0` && patch === 0 ? `~> ${major}.${minor}` : undefined;
}

function warnOfJoinedRanges(task: Task, requirements: readonly Requirement[]): void {
  for (const { name, range } of requirements.filter((each) => / (and|or) /.test(each.range))) {
    warn(task, {
      message: `hex: only rebar3 3.26 or later reads \`${range}\`, the range of \`${name}\``,
      hint: 'for older ones, give it a range such as `^1.2` or `~1.2.3` under `[targets.beam.dependencies]`',
    });
  }
}

/** Modules that lie at the top go where the build tools look for them. */
function laidOut(code: Files): Files {
  const folders = { erl: 'src', ex: 'lib', beam: 'ebin' };
  const [, folder] =
    Object.entries(folders).find(([kind]) => [...code.keys()].some((path) => isAtTop(path, kind))) ?? [];
  return folder ? prefixPaths(folder, code) : code;
}

function isAtTop(path: string, extension: string): boolean {
  return !path.includes('/') && path.endsWith(`.${extension}`);
}

interface Application {
  readonly name: string;
  readonly version: string;
  readonly description: string;
  readonly requirements: readonly Requirement[];
}

function rebarFiles({ name, version, description, requirements }: Application, code: Files): Files {
  const dependencies = requirements.map((each) => `{'${each.name}', ${erlangString(each.range)}}`);
  const applications = ['kernel', 'stdlib', ...requirements.map((each) => `'${each.name}'`)];
  const resource = `{application, '${name}', [
  {description, ${erlangString(description)}},
  {vsn, ${erlangString(version)}},
  {applications, [${applications.join(', ')}]}
]}.
`;
  const files = new Map([['rebar.config', `{deps, [${dependencies.join(', ')}]}.\n`]]);
  const hasResource = [...code.keys()].some((path) => /^(src\/[^/]+\.app\.src|ebin\/[^/]+\.app)$/.test(path));
  return hasResource ? files : files.set(`src/${name}.app.src`, resource);
}

function mixFiles({ name, version, description, requirements }: Application): Files {
  const dependencies = requirements.map((each) => `{:${each.name}, ${elixirString(each.range)}}`);
  const project = `defmodule :"Elixir.Mochi.${name}.MixProject" do
  use Mix.Project

  def project do
    [
      app: :${name},
      version: ${elixirString(version)},
      description: ${elixirString(description)},
      deps: [${dependencies.join(', ')}]
    ]
  end
end
`;
  return new Map([['mix.exs', project]]);
}
