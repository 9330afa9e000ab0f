import type { Route } from '../route';

export const storeRoutes: readonly Route[] = [];
