import type { RouteArea } from '../project/route';

/** The most used first, since a method's area is found by loading them in this order. */
export const routeAreas: readonly RouteArea[] = [
  async () => (await import('../services/dependencies/routes')).resolutionRoutes,
  async () => (await import('../services/install/routes')).storeRoutes,
  async () => (await import('../services/programs/routes')).linkingRoutes,
  async () => (await import('../services/scaffold/routes')).projectRoutes,
  async () => (await import('../services/registries/routes')).registryRoutes,
  async () => (await import('../services/audit/routes')).auditingRoutes,
  async () => (await import('../services/publish/routes')).publishingRoutes,
  async () => (await import('../services/fanout/routes')).fanoutRoutes,
];
