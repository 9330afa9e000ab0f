// The pages in Chromium. With MOCHID_SCREENSHOTS naming a folder, a picture of each is left there.

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, type BrowserContextOptions, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { fillShowcase, markup, signer } from '../../hosting/showcase';
import { sharingServices } from './scene';

const newCluster = sharingServices();
const screens = {
  desktop: { viewport: { width: 1280, height: 800 } },
  phone: { viewport: { width: 360, height: 740 }, isMobile: true, colorScheme: 'dark' },
} as const;

let browser: Browser;
let cluster: Awaited<ReturnType<typeof newCluster>>;
const urls = {};

beforeAll(async () => {
  cluster = await newCluster();
  await fillShowcase(cluster.sandbox.registry);
  await cluster.sandbox.folder().must('registry', 'import', 'registry', '--blobs', cluster.blobs);
  urls.folder = (await cluster.start('--local=registry')).url;
  urls.cluster = (await cluster.start('--blobs', cluster.blobs)).url;
  browser = await chromium.launch({
    executablePath: '/usr/bin/chromium',
    args: ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
});

afterAll(async () => {
  await browser?.close();
  await cluster?.[Symbol.asyncDispose]();
});

async function newPage(baseURL: string, options: BrowserContextOptions = {}) {
  const context = await browser.newContext({ baseURL, ...screens.desktop, ...options });
  onTestFinished(() => context.close());
  context.setDefaultTimeout(120_000);
  return context.newPage();
}

describe.each(['folder', 'cluster'])('on a %s', (backend) => {
  test('a package is found, and its line copied, with the keyboard alone', async () => {
    const page = await newPage(urls[backend], { permissions: ['clipboard-read', 'clipboard-write'] });
    const press = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await page.goto('/');
    await press('/', ...'jsno', 'Enter');
    await page.waitForURL('/search?q=jsno');
    await press('Tab', 'Enter', 'Tab', 'Enter');
    await page.waitForURL('/packages/@mochi/json');
    await press('Tab', 'Enter', 'Tab', 'Enter');
    await page.getByRole('button', { name: 'Copied' }).waitFor();
    expect(await page.evaluate('navigator.clipboard.readText()')).toBe('mochi pkg add @mochi/json');
    expect((await page.locator('#details').innerText()).replace(/\s+/g, ' ')).toContain(`Signed by ${signer}`);
    await page.getByRole('link', { name: 'the usage' }).press('Enter');
    expect(await page.locator(':target').innerText()).toBe('Usage');
  });

  test('no README or description runs script, even without the content security policy', async () => {
    const page = await newPage(urls[backend], { bypassCSP: true });
    for (const path of [
      '/',
      '/packages/unruly@0.9.0',
      '/packages/unruly',
      `/search?q=${encodeURIComponent(markup.text)}`,
    ]) {
      await page.goto(path);
      expect(await page.locator('main').innerText()).toContain(markup.text);
      const found = await page.evaluate(() => ({
        ran: window.ran,
        elements: document.querySelectorAll('main :is(script, img, svg, iframe)').length,
        handlers: [...document.querySelectorAll('*')]
          .flatMap((each) => each.getAttributeNames())
          .filter((name) => name.startsWith('on')),
        links: [...document.links].filter(({ protocol }) => !protocol.startsWith('http')).length,
      }));
      expect(found, path).toEqual({ ran: undefined, elements: 0, handlers: [], links: 0 });
    }
  });
});

test.each(Object.keys(screens))('each page fits a %s, in one request and without a complaint', async (screen) => {
  const page = await newPage(urls.cluster, screens[screen]);
  const [requests, complaints] = [[], []];
  page.on('request', (request) => requests.push(request.url().slice(urls.cluster.length)));
  page.on('console', (message) => message.text().includes('status of 404') || complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  const pages = {
    home: '/',
    search: '/search?q=json',
    package: '/packages/@mochi/json',
    yanked: '/packages/@mochi/json@1.1.0',
    unruly: '/packages/unruly',
    missing: '/packages/stirngs',
  };
  for (const [name, path] of Object.entries(pages)) {
    await page.goto(path);
    expect(await page.evaluate('document.documentElement.scrollWidth'), path).toBe(screens[screen].viewport.width);
    const folder = process.env.MOCHID_SCREENSHOTS;
    if (folder) await page.screenshot({ path: join(folder, `${screen}-${name}.png`), fullPage: true });
  }
  expect([requests, complaints]).toEqual([Object.values(pages), []]);
});

test('the pages work without script, and their policy stops one that gets in', async () => {
  const plain = await newPage(urls.folder, { javaScriptEnabled: false });
  await plain.goto('/');
  await plain.getByRole('searchbox').fill('schema');
  await plain.getByRole('button', { name: 'Search' }).click();
  await plain.getByRole('link', { name: 'json-schema' }).click();
  expect(await plain.locator('.add').innerText()).toBe('mochi pkg add json-schema');

  const page = await newPage(urls.folder);
  await page.goto('/');
  const ran = await page.evaluate(() => {
    document.body.append(Object.assign(document.createElement('script'), { textContent: 'window.ran = 1' }));
    return window.ran;
  });
  expect(ran).toBeUndefined();
});

test("a release's API links to its types, and says what changed", async () => {
  const page = await newPage(urls.cluster);
  await page.goto('/packages/@mochi/json');
  expect(await page.locator('#api').innerText()).toMatch(
    /Since 1\.0\.0: a major change\s+breaking changed function parse/,
  );
  await page.locator('[id="function.parse"]').getByRole('link', { name: 'Value' }).click();
  expect(await page.locator(':target').innerText()).toContain('Any JSON value.');
});

test('the pages of `doc` are searched and followed from a file, and keep doc comments as text', async () => {
  const source =
    'import "@mochi/json"\n/// Reads the settings.\nexport fun settings(): json.Value { return json.Null }';
  const app = cluster.sandbox.project({
    dependencies: { '@mochi/json': '1', unruly: '1' },
    files: { 'src/main.mochi': source },
  });
  const { index } = await app.withEnv({ MOCHI_REGISTRY: cluster.sandbox.registry.url }).json('doc');
  const page = await newPage(pathToFileURL(index).href);
  const complaints = [];
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  await page.goto('index.html');
  await page.getByRole('searchbox').fill('reads the');
  await page.getByRole('link', { name: 'settings' }).click();
  await page.locator(':target').getByRole('link', { name: 'Value' }).click();
  await page.getByRole('heading', { name: '@mochi/json 1.2.0' }).waitFor();
  expect(await page.locator(':target').innerText()).toContain('Any JSON value.');
  if (process.env.MOCHID_SCREENSHOTS) await page.screenshot({ path: join(process.env.MOCHID_SCREENSHOTS, 'doc.png') });

  await page.getByRole('searchbox').fill('window.ran');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: '1 result' }).waitFor();
  expect(await page.locator('#results').innerText()).toContain(markup.text);
  await page.getByRole('link', { name: 'run', exact: true }).click();
  expect(await page.locator(':target').innerText()).toContain(markup.text);
  expect([await page.locator('main :is(script, img)').count(), complaints]).toEqual([0, []]);
});
