import type { RouteLoader } from '../project/route';
import { withRelockReport } from '../services/relock/unreported-changes';

/** The most used first, since a method's service is found by loading them in this order. */
const services: readonly RouteLoader[] = [
  async () => (await import('../services/dependencies/routes')).dependenciesRoutes,
  async () => (await import('../services/install/routes')).installRoutes,
  async () => (await import('../services/programs/routes')).programsRoutes,
  async () => (await import('../services/scaffold/routes')).scaffoldRoutes,
  async () => (await import('../services/registries/routes')).registriesRoutes,
  async () => (await import('../services/pack/routes')).packRoutes,
  async () => (await import('../services/audit/routes')).auditRoutes,
  async () => (await import('../services/api/routes')).apiRoutes,
  async () => (await import('../services/publish/routes')).publishRoutes,
  async () => (await import('../services/fanout/routes')).fanoutRoutes,
  async () => (await import('../services/editor/routes')).editorRoutes,
  async () => (await import('../services/relock/routes')).relockRoutes,
  async () => (await import('../services/hosting/routes')).hostingRoutes,
];

export const serviceRoutes = services.map((load) => async () => (await load()).map(withRelockReport));
