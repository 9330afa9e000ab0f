import type { Route } from '../route';

export const projectRoutes: readonly Route[] = [];
