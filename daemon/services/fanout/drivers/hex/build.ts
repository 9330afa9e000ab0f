import { withoutBuild } from '../../../../core/model/version';
import { digest, mergeFiles, prefixPaths, tar, tarGz } from '../archives';
import { type Built, type Files, type Identity, type Lowered, type Requirement, settingsOf } from '../driver';
import { elixirString, erlangPairs, erlangString } from '../escape';
import {
  checkedName,
  licenseIds,
  metadataFiles,
  type NameRule,
  partsOf,
  requireCode,
  required,
  withinSize,
} from '../metadata';
import { comparators, type RequirementSyntax, requirementsOf } from '../requirements';

const rule: NameRule = {
  pattern: /^[a-z][a-z0-9_]+$/,
  words: 'two or more lowercase letters, digits and `_`, starting with a letter',
};

const clause = /(?:~> *\d+\.\d+(?:\.\d+)?|(?:[<>]=?|==)? *\d+\.\d+\.\d+)(?:-[\w.-]+)?/.source;
const dialect: RequirementSyntax = {
  registry: 'Hex',
  rangeOf: (range) => comparators(range, '==', withoutBuild, ' ').join(' and ') || '>= 0.0.0',
  foreignName: rule.pattern,
  foreignRange: new RegExp(`^${clause}( (and|or) ${clause})*$`),
  example: 'jason ~> 1.4',
};

export function hexName(identity: Identity): string {
  return checkedName(identity, 'hex', rule, () => partsOf(identity).join('_').replaceAll('-', '_'));
}

export async function buildHex(lowered: Lowered): Promise<Built> {
  requireCode(lowered, /^((src|lib|ebin)\/.+|[^/]+)\.(erl|ex|beam)$/, 'Erlang or Elixir module');
  const [name, version] = [hexName(lowered), withoutBuild(lowered.version)];
  const requirements = requirementsOf(lowered, dialect, hexName);
  const description = required(lowered.description, 'description', 'Hex');
  const application = { name, version, description, requirements };
  const code = laidOut(lowered.code);
  const usesMix = [...code.keys()].some((path) => /\.ex$|^mix\.exs$/.test(path));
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
    links: { Homepage: lowered.homepage, Repository: lowered.repository },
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
