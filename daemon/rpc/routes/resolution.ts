import type { Route } from '../route';

export const resolutionRoutes: readonly Route[] = [];
