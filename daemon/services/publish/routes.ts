import { publishMethod } from '../../../protocol/publish/publish';
import { registerMethod, yankMethod } from '../../../protocol/publish/publishers';
import { rebuildMethod } from '../../../protocol/publish/rebuild';
import { type Route, route } from '../../project/route';

const withCredentials = { inProcessOnly: true };

export const publishRoutes: readonly Route[] = [
  route(
    publishMethod,
    async (context, params) => (await import('./publish')).publish(context, params),
    withCredentials,
  ),
  route(
    registerMethod,
    async (context, params) => (await import('./register')).register(context, params),
    withCredentials,
  ),
  route(yankMethod, async (context, params) => (await import('./yank')).yank(context, params), withCredentials),
  route(rebuildMethod, async (context, params) => (await import('./rebuild')).rebuild(context, params)),
];
