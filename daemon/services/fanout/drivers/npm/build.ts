import { builtinModules } from 'node:module';
import { withoutBuild } from '../../../../core/model/version';
import { mergeFiles, prefixPaths, tarGz } from '../archives';
import { type Built, type Identity, type Lowered, settingsOf } from '../driver';
import { json } from '../escape';
import { checkedName, metadataFiles, type NameRule, personOf, requireCode, sidecarFile } from '../metadata';
import { comparators, type RequirementSyntax, requirementsOf, shorthand } from '../requirements';

const rule: NameRule = {
  pattern: new RegExp(`^(?!(${builtinModules.join('|')})$)(?=.{1,214}$)(@[a-z0-9][a-z0-9._-]*/)?[a-z0-9][a-z0-9._-]*$`),
  words: 'up to 214 lowercase letters, digits, `.`, `-` and `_`, and no name of a module of Node',
};

export const npmSyntax: RequirementSyntax = {
  registry: 'npm',
  rangeOf: (range) => shorthand(range) ?? (comparators(range, '').join(' ') || '*'),
  foreignName: /^(@[\w.-]+\/)?[\w.-]+$/,
  // Commas are Mochi's way to join bounds, and npm would drop the bound before one.
  foreignRange: /^(?!.*,)[ -~]+$/,
  example: 'undici@^7.0.0',
  hasAliases: true,
};

export function npmName(identity: Identity): string {
  return checkedName(identity, 'npm', rule, () => identity.name);
}

export async function buildNpm(lowered: Lowered): Promise<Built> {
  requireCode(lowered, /^index\.js$/, '`index.js`');
  const [name, version] = [npmName(lowered), withoutBuild(lowered.version)];
  const requirements = requirementsOf(lowered, npmSyntax, npmName);
  const [author, ...contributors] = lowered.authors.map(personOf);
  const types = lowered.code.has('index.d.ts') ? './index.d.ts' : undefined;
  const manifest = {
    name,
    version,
    description: lowered.description,
    license: lowered.license,
    author,
    contributors: contributors.length > 0 ? contributors : undefined,
    homepage: lowered.homepage,
    repository: lowered.repository && { type: 'git', url: lowered.repository },
    keywords: lowered.keywords,
    type: 'module',
    main: './index.js',
    types,
    exports: { '.': { types, default: './index.js' }, './*': './*' },
    dependencies: Object.fromEntries(
      requirements.map(({ name, range, mochi }) =>
        mochi?.alias ? [mochi.alias, `npm:${name}@${range}`] : [name, range],
      ),
    ),
    mochi: { capabilities: `./${sidecarFile}` },
  };
  const contents = mergeFiles(lowered.code, metadataFiles(lowered, requirements), [['package.json', json(manifest)]]);
  const file = `${name.replace('@', '').replace('/', '-')}-${version}.tgz`;
  const bytes = await tarGz(prefixPaths('package', contents), lowered.time);
  return {
    name,
    version,
    settings: settingsOf(lowered, 'npm'),
    requirements,
    artifacts: [{ file, bytes }],
    contents,
    lowered,
  };
}
