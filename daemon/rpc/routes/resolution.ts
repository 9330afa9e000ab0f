import { resolveMethod } from '../../../protocol/methods/resolve';
import { resolveProject } from '../../operations/resolution/resolve';
import { type Route, route } from '../route';

export const resolutionRoutes: readonly Route[] = [route(resolveMethod, resolveProject)];
