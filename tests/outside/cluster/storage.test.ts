import { afterAll, beforeAll, vi } from 'vitest';
import { openClusterBackend } from '../../../daemon/services/hosting/storage/open-backend';
import { storageSuite } from '../../hosting/storage-suite';
import { s3Env, startServices } from './services.mjs';

let services: Awaited<ReturnType<typeof startServices>>;
let registry: { database: string; blobs: string };

beforeAll(async () => {
  services = await startServices();
  registry = await services.newRegistry();
  for (const [name, value] of Object.entries(s3Env(services.s3.url))) vi.stubEnv(name, value);
});

afterAll(() => services.stop());

storageSuite((context) => openClusterBackend({ ...context, env: s3Env(services.s3.url) }, registry, 60_000));
