import { publishMethod } from '../../../protocol/methods/publish';
import { type Route, route } from '../route';

const withCredentials = { inProcessOnly: true };

export const publishingRoutes: readonly Route[] = [
  route(
    publishMethod,
    async (context, params) => (await import('../../operations/publishing/publish')).publish(context, params),
    withCredentials,
  ),
];
