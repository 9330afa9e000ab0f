import { chmodSync } from 'node:fs';
import { serve } from '../hosting/serving';
import { startSandbox } from '../support/sandbox';
import { startSigstore } from './local-sigstore';

export type Scene = Awaited<ReturnType<typeof startScene>>;

/** A sandbox whose registry is a writable server that trusts a local Sigstore. No command in it starts a daemon. */
export async function startScene(...flags: string[]) {
  const sigstore = await startSigstore();
  const sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  const root = sandbox.folder();
  root.write({ 'trusted_root.json': sigstore.trustedRoot });
  sandbox.env.MOCHI_SIGSTORE_ROOTS = root.path('trusted_root.json');
  sandbox.env.MOCHI_OIDC_ISSUER = `${sigstore.url}/browser`;
  const admin = ['--admin', `${sigstore.url}/mail admin@example.com`];
  const words = ['registry', 'serve', '--local', 'registry', '--max-age', '0', '--writable', ...admin, ...flags];
  const start = (...more: string[]) => serve(root, ...words, ...sigstore.issuerFlags, ...more);
  const { url, command } = await start();
  sandbox.env.MOCHI_REGISTRY = url;

  /** A program on `PATH`, written in JavaScript. */
  const program = (name: string, source: string) => {
    root.write({ [`bin/${name}`]: `#!${process.execPath}\n${source}\n` });
    chmodSync(root.path(`bin/${name}`), 0o755);
    return { PATH: root.path('bin') };
  };
  return {
    sandbox,
    sigstore,
    url,
    server: command,
    /** Another server on the same folder. */
    start,
    program,
    /** The environment of a laptop whose browser signs in at once. */
    laptop: (email = 'owner@example.com') => ({
      ...program(email, `fetch(process.argv[2] + '&login_hint=${email}');`),
      BROWSER: email,
    }),
    async [Symbol.asyncDispose]() {
      await sandbox[Symbol.asyncDispose]();
      await sigstore[Symbol.asyncDispose]();
    },
  };
}
