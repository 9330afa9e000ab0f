import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, test } from 'vitest';
import { startSandbox } from '../support/sandbox';
import { startSigstore } from './local-sigstore';

test('a 429 is waited out with a fresh token, and not for ever', async () => {
  await using sigstore = await startSigstore();
  const tokens = new Set();
  let refusals = 1;
  await using server = createServer(({ method, headers }, response) => {
    if (method !== 'POST') return response.writeHead(404).end();
    tokens.add(headers.authorization);
    if (refusals-- > 0) return response.writeHead(429, { 'retry-after': '0' }).end();
    return response.end('{"changed": true}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const MOCHI_REGISTRY = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  await using sandbox = await startSandbox({ MOCHI_REGISTRY, ...sigstore.gitHub() });
  expect(await sandbox.folder().run('yank', 'strings@1.0.0')).toMatchInlineSnapshot(`
    "exit 0
    strings 1.0.0 is now yanked
    waiting 0 s, as \`http://127.0.0.1:[PORT]\` asks"
  `);
  expect(tokens.size).toBe(2);
  refusals = Number.POSITIVE_INFINITY;
  expect((await sandbox.folder().json('yank', 'strings@1.0.0')).error.code).toBe('M057_PUB_E010');
  expect(tokens.size).toBe(6);
});
