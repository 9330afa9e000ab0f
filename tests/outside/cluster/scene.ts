import { blake3 } from 'hash-wasm';
import { afterAll, beforeAll } from 'vitest';
import { blobPath, indexPath } from '../../../daemon/io/registry/layout';
import { serve } from '../../hosting/serving';
import { tarballOf } from '../../support/folder-registry';
import { manifestText } from '../../support/manifest-text';
import { startSandbox } from '../../support/sandbox';
import { s3Env, startRelay, startServices } from './services.mjs';

const token = 'write-s3cret';
const uploads = [`--write-auth=bearer:${token}`, '--writable', '--allow-unsigned', '--writes-per-minute=1000'];

export type Server = ReturnType<typeof clientOf> & Awaited<ReturnType<typeof serve>>;

/** Call at the top of a test file. Gives the function that makes an empty cluster, with relays before its services. */
export function sharingServices() {
  let services: Awaited<ReturnType<typeof startServices>>;
  beforeAll(async () => {
    services = await startServices();
  });
  afterAll(() => services?.stop());

  return async () => {
    const { database, blobs, putObject, removeObject } = await services.newRegistry();
    const relays = { database: await startRelay(services.postgres.port), bucket: await startRelay(services.s3.port) };
    const sandbox = await startSandbox({
      MOCHI_NO_DAEMON: '1',
      MOCHI_DATABASE_URL: database.replace(`:${services.postgres.port}/`, `:${relays.database.port}/`),
      ...s3Env(`http://127.0.0.1:${relays.bucket.port}`),
    });
    const start = async (...flags: string[]): Promise<Server> => {
      const server = await serve(sandbox.folder(), 'registry', 'serve', '--max-age=0', ...flags);
      return { ...server, ...clientOf(server.url) };
    };
    return {
      services,
      sandbox,
      relays,
      database,
      blobs,
      putObject,
      removeObject,
      startServer: (...flags: string[]) => start('--blobs', blobs, ...uploads, `--auth=bearer:${token}`, ...flags),
      startFolderServer: (folder: string) => start('--local', folder, ...uploads, `--auth=bearer:${token}`),
      start,
      async [Symbol.asyncDispose]() {
        await sandbox[Symbol.asyncDispose]();
        for (const relay of Object.values(relays)) relay.stop();
      },
    };
  };
}

function clientOf(url: string) {
  const authorization = `Bearer ${token}`;
  const get = async (path: string, headers = {}) => {
    const reply = await fetch(`${url}/${path}`, { headers: { authorization, ...headers } });
    return { status: reply.status, headers: reply.headers, bytes: Buffer.from(await reply.arrayBuffer()) };
  };
  const post = (path: string, body: FormData | Blob) =>
    fetch(`${url}/${path}`, { method: 'POST', headers: { authorization }, body });
  const lines = async (name: string) => {
    const { status, bytes } = await get(indexPath(name));
    if (status !== 200 && status !== 404) throw new Error(`the index of ${name} gets ${status}`);
    return status === 404
      ? []
      : `${bytes}`
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line));
  };
  const postJson = (path: string, value: object) =>
    post(path, new Blob([JSON.stringify(value)], { type: 'application/json' }));
  return {
    get,
    lines,
    yank: (name: string, version: string) => postJson(`yank/-/${name}/${version}`, { reason: 'broken' }),
    async publish(name: string, version: string, readme = '') {
      const about = { name, version, description: 'For tests', license: 'MIT' };
      const tarball = await tarballOf({ 'mochi.toml': manifestText({ package: about }), 'README.md': readme });
      const form = new FormData();
      form.set('tarball', new Blob([tarball]), 'package.tar.zst');
      const reply = await post(`publish/-/${name}/${version}`, form);
      return { status: reply.status, headers: reply.headers, text: await reply.text(), b3: await blake3(tarball) };
    },
    /** The versions whose tarball is served with the hash that their line gives. It throws where one is not. */
    async wholeVersions(name: string) {
      const checked = (await lines(name)).map(async ({ v, b3 }) => {
        if ((await blake3((await get(blobPath(b3))).bytes)) !== b3) throw new Error(`${name}@${v} has no tarball`);
        return v;
      });
      return (await Promise.all(checked)).sort();
    },
  };
}
