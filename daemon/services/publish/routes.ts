import { publishMethod } from '../../../protocol/publish/publish';
import { registerMethod, yankMethod } from '../../../protocol/publish/publishers';
import { rebuildMethod } from '../../../protocol/publish/rebuild';
import {
  addAdvisoryMethod,
  changeOwnerMethod,
  deprecateMethod,
  listOwnersMethod,
} from '../../../protocol/publish/upkeep';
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
  route(
    deprecateMethod,
    async (context, params) => (await import('./deprecate')).deprecate(context, params),
    withCredentials,
  ),
  route(
    addAdvisoryMethod,
    async (context, params) => (await import('./add-advisory')).addAdvisory(context, params),
    withCredentials,
  ),
  route(
    changeOwnerMethod,
    async (context, params) => (await import('./owner')).changeOwner(context, params),
    withCredentials,
  ),
  route(listOwnersMethod, async (context, params) => (await import('./owner')).listOwners(context, params)),
  route(rebuildMethod, async (context, params) => (await import('./rebuild')).rebuild(context, params)),
];
