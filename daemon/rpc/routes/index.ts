import type { Route } from '../route';
import { auditingRoutes } from './auditing';
import { linkingRoutes } from './linking';
import { projectRoutes } from './project';
import { publishingRoutes } from './publishing';
import { registryRoutes } from './registry';
import { resolutionRoutes } from './resolution';
import { storeRoutes } from './store';

export const routes: readonly Route[] = [
  ...projectRoutes,
  ...resolutionRoutes,
  ...storeRoutes,
  ...registryRoutes,
  ...linkingRoutes,
  ...auditingRoutes,
  ...publishingRoutes,
];
