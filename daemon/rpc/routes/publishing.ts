import { publishMethod } from '../../../protocol/methods/publish';
import { registerMethod, yankMethod } from '../../../protocol/methods/publishers';
import { type Route, route } from '../route';

const withCredentials = { inProcessOnly: true };

export const publishingRoutes: readonly Route[] = [
  route(
    publishMethod,
    async (context, params) => (await import('../../operations/publishing/publish')).publish(context, params),
    withCredentials,
  ),
  route(
    registerMethod,
    async (context, params) => (await import('../../operations/publishing/register')).register(context, params),
    withCredentials,
  ),
  route(
    yankMethod,
    async (context, params) => (await import('../../operations/publishing/yank')).yank(context, params),
    withCredentials,
  ),
];
