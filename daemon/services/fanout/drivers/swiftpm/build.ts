import { sortedUnique } from '../../../../core/model/collections';
import { pinnedVersion, type Range } from '../../../../core/model/range';
import { withoutBuild } from '../../../../core/model/version';
import { mergeFiles, prefixPaths, zip } from '../archives';
import { type Built, type Identity, type Lowered, type MochiDependency, type Requirement, settingsOf } from '../driver';
import { unsupportedError } from '../errors';
import { swiftString } from '../escape';
import { checkedName, metadataFiles, type NameRule, partsOf, pascalCase, requireCode } from '../metadata';
import { boundsOf, type RequirementSyntax, requirementsOf } from '../requirements';

const identifier = /(?=[^.]{1,39}\.)[a-z\d]+(?:-[a-z\d]+)*\./.source;
const bareName = /(?=.{1,100}$)[a-z\d]+(?:[-_][a-z\d]+)*/.source;
const rule: NameRule = {
  pattern: new RegExp(`^(${identifier})?${bareName}$`, 'i'),
  words: '`scope.name`, of up to 39 and 100 letters, digits and single hyphens',
};

const dialect: RequirementSyntax = {
  registry: 'SwiftPM',
  rangeOf,
  foreignName: new RegExp(`^(${identifier}${bareName}|https://[^\\s#]+)(#\\w+)?$`, 'i'),
  example: 'https://github.com/apple/swift-log#Logging@^1.5',
  fold: (name) => name.toLowerCase(),
};

export function swiftName(identity: Identity): string {
  return checkedName(identity, 'swiftpm', rule, () => partsOf(identity).join('.'));
}

export async function buildSwift(lowered: Lowered): Promise<Built> {
  requireCode(
    lowered,
    /^(Sources\/[^/]+\/.+|(?!Package\.swift)[^/]+)\.swift$/,
    '`.swift` file, at its top or in `Sources/<module>`',
  );
  const [name, version] = [swiftName(lowered), withoutBuild(lowered.version)];
  const requirements = requirementsOf(lowered, dialect, addressOf);
  const product = productOf(name);
  const own = sortedUnique(
    [...lowered.code.keys()].flatMap((path) => /^Sources\/([^/]+)\/.+\.swift$/.exec(path)?.[1] ?? []),
  );
  const code = own.length > 0 ? lowered.code : prefixPaths(`Sources/${product}`, lowered.code);
  const manifest = packageManifest(product, own.length > 0 ? own : [product], requirements);
  const contents = mergeFiles(code, metadataFiles(lowered, requirements), [['Package.swift', manifest]]);
  const artifact = { file: `${name}-${version}.zip`, bytes: zip(prefixPaths(name, contents), lowered.time) };
  return {
    name,
    version,
    settings: settingsOf(lowered, 'swiftpm'),
    requirements,
    artifacts: [artifact],
    contents,
    lowered,
  };
}

/** A dependency's repository if it has one, since every SwiftPM can read that, and else its name in a registry. */
function addressOf(dependency: MochiDependency): string {
  const address = settingsOf(dependency, 'swiftpm').git ?? swiftName(dependency);
  if (/[./]/.test(address)) return address;
  throw unsupportedError(
    `SwiftPM cannot find \`${dependency.name}\`, which has neither a scope nor a git repository`,
    'give it a `scope.name` in `dependency-names` under `[targets.publish.swiftpm]`',
  );
}

function productOf(name: string): string {
  return pascalCase(name.replace(/.*\./, ''));
}

function rangeOf(range: Range): string {
  const { lower, upper } = boundsOf(range);
  const pinned = pinnedVersion(range);
  if (pinned) return `exact: ${swiftString(pinned.text)}`;
  if (!upper || lower?.inclusive === false) {
    throw unsupportedError(
      `SwiftPM cannot express the range \`${range.text}\``,
      'give it an upper bound and an inclusive lower one, as `^1.2` has',
    );
  }
  return `${swiftString(lower?.version.text ?? '0.0.0')}${upper.inclusive ? '...' : '..<'}${swiftString(upper.version.text)}`;
}

function packageManifest(product: string, modules: readonly string[], all: readonly Requirement[]): string {
  const dependencies = all.map(({ name, range, mochi }) => {
    const [address = name, named] = name.split('#');
    const isUrl = address.includes('/');
    const owner = isUrl ? address.replace(/(\.git)?\/*$/, '').replace(/.*\//, '') : address;
    const library = named ?? productOf(mochi ? swiftName(mochi) : owner);
    return {
      declaration: `.package(${isUrl ? 'url' : 'id'}: ${swiftString(address)}, ${range})`,
      use: `.product(name: ${swiftString(library)}, package: ${swiftString(owner)})`,
    };
  });
  const uses = dependencies.map(({ use }) => use).join(', ');
  const list = (items: readonly string[]): string => `[\n${items.map((item) => `        ${item},\n`).join('')}    ]`;
  return `// swift-tools-version:5.9
import PackageDescription

let package = Package(
    name: ${swiftString(product)},
    products: [.library(name: ${swiftString(product)}, targets: [${modules.map(swiftString).join(', ')}])],
    dependencies: ${list(dependencies.map(({ declaration }) => declaration))},
    targets: ${list(modules.map((module) => `.target(name: ${swiftString(module)}, dependencies: [${uses}])`))}
)
`;
}
