import type { FastifyInstance } from 'fastify';
import type { Account } from '../../../../protocol/registries/login';
import { accountOf, lookUpToken } from '../admission/personal-tokens';
import { type Readers, refuseStranger, whoamiRoute } from './guard-reads';
import { type IsAuthorized, personalTokenIn } from './request-tokens';

export function addWhoamiRoute(server: FastifyInstance, readers: Readers, hasWriteToken: IsAuthorized): void {
  server.get(whoamiRoute, async (request, reply): Promise<Account> => {
    reply.header('cache-control', 'no-store');
    const admin = hasWriteToken(request);
    if (admin || readers.hasSharedToken(request)) return { publish: [], admin };
    const sent = personalTokenIn(request);
    const token = sent === undefined ? undefined : await lookUpToken(readers.tokens, sent);
    return token && 'user' in token ? accountOf(token) : refuseStranger(reply, token?.fault);
  });
}
