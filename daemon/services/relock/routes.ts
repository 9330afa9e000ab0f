import { watchMethod } from '../../../protocol/relock/watch';
import { type Route, route } from '../../project/route';
import { watchProject } from './watch';

export const relockRoutes: readonly Route[] = [route(watchMethod, watchProject, { lasting: true })];
