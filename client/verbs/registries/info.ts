import { usageError } from '../../../protocol/failure';
import { didYouMean } from '../../../protocol/nearest';
import { deprecationDetail } from '../../../protocol/registries/deprecation-detail';
import type { DependencyInfo, infoMethod, PackageInfo } from '../../../protocol/registries/search';
import { argument, option, optionalArgument, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { packed, screenLines } from '../../output/fold';
import type { Output } from '../../output/output';
import { bold, dim, yellow } from '../../output/paint';

const versionsShown = 8;

export const info = defineVerb({
  name: 'info',
  aliases: ['show'],
  summary: 'Show a package of the registry: its versions, needs and capabilities',
  examples: ['info @mochi/json', 'info @mochi/json@1.2.4', 'info @mochi/json versions', 'info @mochi/json --readme'],
  inputs: {
    package: argument('PACKAGE', 'A name, or `name@version`, or `name@range`'),
    field: optionalArgument('FIELD', 'Print only this key of the JSON, such as `versions` or `license`'),
    from: option('NAME', 'Look in this alternate registry'),
    readme: toggle('Print its README too'),
  },
  call: ({ package: specifier, from }, session) =>
    session.call<typeof infoMethod>('info', { package: specifier, from }),
  render(result, out, { readme, field }, session) {
    if (field !== undefined) return out.lines(fieldLines(result, field));
    const { name, version, latest, description, yanked, yankReason, deprecation, unsupported } = result;
    out.line(`${bold(name)} ${version}${latest && latest !== version ? dim(` (latest is ${latest})`) : ''}`);
    if (description) out.line(`  ${description.replace(/ +/g, ' ')}`);
    if (yanked) out.line(yellow(`This version is yanked${yankReason ? `: ${yankReason}` : ''}`));
    if (deprecation) out.line(yellow(`This version is deprecated${deprecationDetail(deprecation)}`));
    if (unsupported) out.line(yellow(`This version ${unsupported}`));
    out.line();
    out.table(factsOf(result, session.flags.verbose).flatMap(([label, value]) => (value ? [[dim(label), value]] : [])));
    const dependencies = result.dependencies.map(dependencyRow);
    const sideBySide = (): string[][] =>
      packed(
        dependencies.map((row) => row.join(' ')),
        2,
      ).map((line) => [line]);
    section(
      out,
      'Dependencies',
      session.flags.verbose || dependencies.length <= screenLines / 2 ? dependencies : sideBySide(),
    );
    section(
      out,
      'Features',
      Object.entries(result.features).map(([feature, entries]) => [feature, entries.join(', ')]),
    );
    if (!readme) return;
    const lines = result.readme?.trimEnd().split('\n') ?? [dim('The registry has none')];
    out.lines(['', bold('README'), ...lines.map((line) => `  ${line}`.trimEnd())]);
  },
});

function fieldLines(result: PackageInfo, field: string): string[] {
  if (field === 'versions')
    return result.versions.map(({ version, yanked }) => (yanked ? `${version} (yanked)` : version));
  if (field === 'dependencies') return result.dependencies.map((dependency) => dependencyRow(dependency).join(' '));
  const [, value] = Object.entries(result).find(([key]) => key === field) ?? [];
  if (value !== undefined)
    return [value].flat().map((each) => (typeof each === 'object' ? JSON.stringify(each) : `${each}`));
  const keys = Object.keys(result);
  throw usageError(`\`${result.name}\` has no \`${field}\``, didYouMean(field, keys, `it has ${keys.join(', ')}`));
}

function factsOf(result: PackageInfo, verbose: boolean): [label: string, value: string | undefined][] {
  const capabilities = [...result.capabilities, ...result.optionalCapabilities.map((each) => `${each} (optional)`)];
  const versions = result.versions.map(({ version, yanked }) => (yanked ? `${version} (yanked)` : version));
  const shown = verbose ? versions : versions.slice(0, versionsShown);
  const rest = versions.length - shown.length;
  return [
    ['registry', result.registry === 'default' ? undefined : result.registry],
    ['license', result.license],
    ['released', result.releasedAt?.slice(0, 10)],
    ['published by', result.publishedBy],
    ['yanked by', result.yankedBy],
    ['authors', result.authors.join(', ')],
    ['keywords', result.keywords.join(', ')],
    ['repository', result.repository],
    ['homepage', result.homepage],
    ['signer', result.signer],
    ['mochi', result.mochi],
    ['targets', result.targets ? result.targets.join(', ') || 'vm3' : 'all'],
    ['capabilities', capabilities.join(', ') || 'none'],
    ['blake3', verbose ? result.blake3 : undefined],
    ['sha256', verbose ? result.sha256 : undefined],
    ['versions', shown.join(', ') + (rest > 0 ? dim(`, and ${rest} more with --verbose`) : '')],
  ];
}

function dependencyRow({ name, range, kind, optional, features, only }: DependencyInfo): string[] {
  const notes = [
    kind !== 'normal' && kind,
    optional && 'optional',
    only && `for ${only.join(', ')}`,
    features.length > 0 && `with ${features.join(', ')}`,
  ].filter(Boolean);
  return notes.length > 0 ? [name, range, dim(notes.join('; '))] : [name, range];
}

function section(out: Output, title: string, rows: readonly string[][]): void {
  if (rows.length === 0) return;
  out.line(`\n${bold(title)}`);
  out.table(rows.map(([first, ...rest]) => [`  ${first}`, ...rest]));
}
