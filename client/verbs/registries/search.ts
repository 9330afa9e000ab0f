import type { searchMethod } from '../../../protocol/registries/search';
import { integerOption, manyArguments, option } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { bold, dim } from '../../output/paint';

export const search = defineVerb({
  name: 'search',
  summary: 'Find packages by name, keyword or description',
  examples: ['search json', 'search http client --limit 5'],
  inputs: {
    words: manyArguments('WORD', 'All of them must match', { required: true }),
    from: option('NAME', 'Look in this registry alone: an alternate, or `default`'),
    limit: integerOption('N', 'Show at most this many, up to 100 (default 20)'),
  },
  call: ({ words, ...params }, session) =>
    session.call<typeof searchMethod>('search', { query: words.join(' '), ...params }),
  render({ packages }, out, { words }) {
    if (packages.length === 0) out.note(`no package matches \`${words.join(' ')}\``);
    out.table(
      packages.map(({ name, version, registry, description = '' }) => [
        bold(name) + (registry ? dim(` (${registry})`) : ''),
        version,
        shortened(description),
      ]),
    );
  },
});

function shortened(description: string): string {
  const characters = [...description];
  return characters.length > 80 ? `${characters.slice(0, 77).join('')}...` : description;
}
