import { afterAll, beforeAll, expect, test } from 'vitest';
import { renderReadme } from '../../daemon/services/hosting/server/pages/readme';
import { type Sandbox, startSandbox } from '../support/sandbox';
import { serve } from './serving';
import { fillShowcase, markup } from './showcase';

let sandbox: Sandbox;
let url: string;
const signedIn = { authorization: `Basic ${btoa('anyone:s3cret')}` };

beforeAll(async () => {
  sandbox = await startSandbox();
  await fillShowcase(sandbox.registry);
  const flags = ['--auth=bearer:s3cret', '--writable', '--write-auth=bearer:s3cret'];
  ({ url } = await serve(sandbox.folder(), 'registry', 'serve', '--local=registry', ...flags));
});

afterAll(() => sandbox[Symbol.asyncDispose]());

const ask = (path: string, headers = {}) => fetch(url + path, { headers: { ...signedIn, ...headers } });

/** The words of a page's content, or of one section. */
async function wordsOf(path: string, section?: string) {
  const page = await (await ask(path)).text();
  const part = new RegExp(section ? `<section id="${section}".*?</section>` : '<main.*</main>', 's').exec(page)[0];
  return part
    .replace(/<[^>]*>/g, ' ')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, ' ')
    .trim();
}

test("a package's page tells its history", async () => {
  const section = (id: string) => wordsOf('/packages/@mochi/json', id);
  expect(await section('versions')).toMatchInlineSnapshot(
    `"Versions 1.2.0 2025-12-09 1.1.0 2025-11-09 advisory yanked starts a program by mistake 1.0.0 2025-10-09 advisory 0.9.0 2025-09-09 0.8.0 2025-08-09 0.7.0 2025-07-09 0.6.0 2025-06-09 0.5.0 2025-05-09 0.4.0 2025-04-09 0.3.0 2025-03-09 2 older versions 0.2.0 2025-02-09 0.1.0 2025-01-09"`,
  );
  expect(await section('dependencies')).toMatchInlineSnapshot(
    `"Dependencies http-client >=2.1, <4 optional strings ^0.4"`,
  );
  expect(await section('api')).toBe(
    'API Since 1.0.0 : a major change breaking changed function parse was fun parse(text: string): Value now fun parse(text: string, depth: int): Value import "@mochi/json" type Value = Null | Text(text: string) Any JSON value. Null Text(text: string) fun parse(text: string, depth: int): Value Gives Null for what is no JSON.',
  );
  expect(await section('dependents')).toMatchInlineSnapshot(`"Dependents @acme/settings json-schema"`);
  expect(await section('capabilities')).toMatchInlineSnapshot(
    `"Capabilities fs.read Reads files net.dial Opens network connections optional How they changed 1.2.0 drops proc.spawn 1.1.0 adds proc.spawn 1.0.0 adds fs.read drops clock 0.1.0 needs clock"`,
  );
  expect(await section('advisories')).toMatchInlineSnapshot(
    `"Advisories MCHI-2025-0007 high Deep nesting exhausts the stack Affects >=1.0.0, <1.2.0. Fixed in >=1.2.0. This version is not affected."`,
  );
});

test('the page of an older version warns, and its line adds exactly that version', async () => {
  const [top] = (await wordsOf('/packages/@mochi/json@1.1.0')).split(' Copy');
  expect(top).toMatchInlineSnapshot(
    `"@mochi/json 1.1.0 Reads and writes JSON, as a whole or as a stream This version is yanked: starts a program by mistake This version is affected by an advisory . The latest version is 1.2.0 . mochi pkg add @mochi/json@=1.1.0"`,
  );
  const app = sandbox.project().withEnv({ MOCHI_NO_DAEMON: '1' });
  await app.must('add', top.split(' ').at(-1));
  expect(app.locked()).toContain('@mochi/json@1.1.0');
});

test('the home page, a search and a wrong name each list packages', async () => {
  expect(await wordsOf('/')).toMatch(/^6 packages for Mochi Latest releases @acme\/settings 2.5.1/);
  expect(await wordsOf('/search?q=parser')).toMatchInlineSnapshot(
    `"Packages for “parser” @mochi/json 1.2.0 Reads and writes JSON, as a whole or as a stream"`,
  );
  expect(await wordsOf('/packages/stirngs')).toMatchInlineSnapshot(
    `"There is no “stirngs” here Perhaps one of these strings 0.4.7 Splits, joins and pads text"`,
  );
  expect((await ask('/packages/strings@9.9.9')).status).toBe(404);
});

test.each([
  '/',
  '/packages/unruly',
  `/search?q=${encodeURIComponent(markup.text)}`,
  `/packages/${encodeURIComponent(markup.text)}`,
])('what others wrote stays text at %s', async (path) => {
  const reply = await ask(path);
  const page = await reply.text();
  expect(page).toContain('window.ran=1');
  expect(page.match(/<(script|img|svg|iframe)\b/g)).toEqual(['<script']);
  expect(page).not.toMatch(/href="(javascript|data:text)|" on\w+=/i);
  expect(reply.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'sha256-[^']+';/);
});

test.each([
  ['[a](https://example.com)', '<a href="https://example.com" rel="nofollow ugc">a</a>'],
  ['[a](#usage)', '<a href="#readme-usage">a</a>'],
  ['[a](../other.md) [b](//example.com)', 'a b'],
  ['![a](https://example.com/a.png)', '<img src="https://example.com/a.png" alt="a" loading="lazy">'],
  ['![<b>](logo.png)', '&lt;b&gt;'],
])('a README turns %s into %s', (written, shown) => {
  expect(renderReadme('README.md', written).text).toBe(`<p>${shown}</p>\n`);
});

test('an advisory that cannot be read is not skipped in silence', async () => {
  const index = sandbox.registry.read('advisories/index.jsonl');
  sandbox.registry.write({ 'advisories/index.jsonl': `${index}{"id":"GONE-1","package":"strings"}\n` });
  expect(await wordsOf('/packages/strings', 'advisories')).toContain('Some advisories cannot be read');
});

test("a private registry's pages take its token as a password, which is good for no write", async () => {
  const stranger = await fetch(`${url}/packages/strings`, { headers: { authorization: `Basic ${btoa('a:b')}` } });
  expect([stranger.status, stranger.headers.get('www-authenticate')]).toEqual([401, 'Basic realm="Mochi packages"']);
  const { headers } = await ask('/');
  expect(headers.get('cache-control')).toBe('private, no-cache');
  expect((await ask('/', { 'if-none-match': headers.get('etag') })).status).toBe(304);
  expect((await fetch(`${url}/yank/-/strings/0.4.7`, { method: 'POST', headers: signedIn })).status).toBe(401);
});
