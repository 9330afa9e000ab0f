import type {
  createTokenMethod,
  listTokensMethod,
  revokeTokensMethod,
  TokenListing,
} from '../../../protocol/hosting/tokens';
import { argument, listOption, option, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { bold, dim } from '../../output/paint';
import { describeRights } from '../registries/login';
import { databaseInput } from './import-export';

const place = { local: option('DIR', "The registry's folder"), database: databaseInput };

export const createToken = defineVerb({
  name: 'registry token create',
  summary: 'Make a personal token for a registry that you run',
  details:
    'It is printed this once, since only its hash is kept. It may only read unless you say more, and works at once on servers that have `--auth` or `--write-auth`.',
  examples: [
    'registry token create ci --local registry',
    'registry token create alice --local registry --publish @corp --expires 90d',
  ],
  inProcess: true,
  inputs: {
    user: argument('USER', 'Whose it is: the name that owners are known by, and that releases record'),
    publish: listOption('NAME', 'A scope or a package that it may publish and maintain'),
    admin: toggle('It may do anything, as an owner of every package'),
    expires: option('WHEN', 'A duration such as `90d`, or a date (default: never)'),
    ...place,
  },
  call: (input, session) => session.call<typeof createTokenMethod>('registry/token/create', input),
  render(created, out) {
    out.line(created.token);
    const until = created.expiresAt ? `, until ${created.expiresAt}` : '';
    out.note(
      `token ${created.id} of \`${created.user}\` may ${describeRights(created)}${until}; it is not shown again`,
    );
  },
});

export const listTokens = defineVerb({
  name: 'registry token ls',
  aliases: ['registry token list'],
  summary: 'List the personal tokens of a registry that you run',
  examples: ['registry token ls --local registry'],
  inProcess: true,
  inputs: { all: toggle('Also those that have expired or were revoked'), ...place },
  call: (input, session) => session.call<typeof listTokensMethod>('registry/token/list', input),
  render({ tokens }, out) {
    if (tokens.length === 0) out.note('there are none; `mochi pkg registry token create <USER>` makes one');
    out.table(
      tokens.map((token) => [token.id, bold(token.user), `may ${describeRights(token)}`, dim(lifetimeOf(token))]),
    );
  },
});

export const revokeTokens = defineVerb({
  name: 'registry token revoke',
  summary: 'Make a personal token fail from now on, on every server',
  examples: ['registry token revoke 3fa85f64c2d1 --local registry', 'registry token revoke alice --local registry'],
  inProcess: true,
  inputs: { which: argument('ID', "A token's id, the token itself, or a user for all of theirs"), ...place },
  call: (input, session) => session.call<typeof revokeTokensMethod>('registry/token/revoke', input),
  render({ revoked }, out) {
    if (revoked.length === 0) out.summary('Already revoked');
    for (const { id, user } of revoked) out.summary(`Revoked token ${id} of ${user}`);
  },
});

function lifetimeOf({ status, createdAt, expiresAt, revokedAt }: TokenListing): string {
  const end = revokedAt
    ? `revoked ${revokedAt}`
    : expiresAt && `${status === 'expired' ? 'expired' : 'expires'} ${expiresAt}`;
  return `made ${createdAt.slice(0, 10)}, ${end || 'never expires'}`;
}
