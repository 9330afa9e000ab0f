import type { RouteArea } from '../route';

/** The most used first, since a method's area is found by loading them in this order. */
export const routeAreas: readonly RouteArea[] = [
  async () => (await import('./resolution')).resolutionRoutes,
  async () => (await import('./store')).storeRoutes,
  async () => (await import('./linking')).linkingRoutes,
  async () => (await import('./project')).projectRoutes,
  async () => (await import('./registry')).registryRoutes,
  async () => (await import('./auditing')).auditingRoutes,
  async () => (await import('./publishing')).publishingRoutes,
  async () => (await import('./fanout')).fanoutRoutes,
];
