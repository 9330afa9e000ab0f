import type { Route } from '../route';

export const linkingRoutes: readonly Route[] = [];
