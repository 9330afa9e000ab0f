import { expect, test } from 'vitest';
import { awkward, library } from '../../fanout/strings';
import { ca, serverIdentity } from '../../registries/certificates';
import { core, crossTarget, formOf, onCore, publish, serve, startScene, tokenFor } from './scene';

const python = {
  'acme_strings/__init__.py': 'from acme_core import MARK\ndef shout(text): return text + MARK\n',
  'acme_strings/data, raw.txt': 'data',
};
const wheel = 'acme_strings-1.2.3rc1-py3-none-any.whl';
const sdist = 'acme_strings-1.2.3rc1.tar.gz';
const candidate = { ...onCore, version: '1.2.3-rc.1' };

async function startIndex() {
  const scene = await startScene();
  const packages = scene.sandbox.folder('packages');
  const flags = [
    '--interface=127.0.0.1',
    '--authenticate=.',
    '--passwords=.',
    '--disable-fallback',
    '--hash-algo=sha256',
  ];
  const url = await scene.startServer((port) => ['pypi-server', 'run', `--port=${port}`, ...flags, packages.dir]);
  scene.sandbox.env.PIP_INDEX_URL = `${url}/simple`;
  return { ...scene, packages, url };
}

test('PyPI: checked by twine, uploaded to pypiserver, installed with pip, imported and run', async () => {
  const { sandbox, run, url, packages } = await startIndex();
  Object.assign(sandbox.env, { TWINE_REPOSITORY_URL: url, TWINE_USERNAME: 'any', TWINE_PASSWORD: 'any' });
  const base = sandbox.project(library({ python: { 'acme_core.py': 'MARK = "!"' } }, core));
  const strings = sandbox.project(library({ python }, candidate));
  expect(await crossTarget(strings, 'pypi')).toEqual(['acme-core@0.4.7: missing']);
  expect(await publish(base, 'python')).toBe('published');
  expect(await crossTarget(strings, 'pypi')).toEqual(['acme-core@0.4.7: present']);

  expect(await publish(strings, 'pypi', '--no-upload', '--out=out')).toBe('built');
  await run(strings, 'twine', 'check', '--strict', `out/${wheel}`, `out/${sdist}`);
  await run(strings, 'twine', 'upload', `out/${wheel}`);
  expect(await publish(strings, 'pypi')).toBe('published');
  expect(packages.list()).toEqual(expect.arrayContaining([wheel, sdist]));
  expect(await publish(strings, 'pypi')).toBe('already-published');

  const user = sandbox.folder('user');
  const program =
    'import acme_strings, importlib.metadata as m; print(acme_strings.shout("hi"), m.metadata("acme-strings")["Summary"])';
  await run(user, 'pip', 'install', '--target=.', '--pre', 'acme-strings');
  expect(await run(user, 'python', '-c', program)).toBe(`hi! ${awkward}\n`);

  const builder = sandbox.folder('builder');
  await run(builder, 'pip', 'install', '--target=.', '--no-build-isolation', strings.path('out', sdist));
  expect(await run(builder, 'python', '-c', program)).toBe(`hi! ${awkward}\n`);
  expect(builder.list('acme_strings')).toEqual(user.list('acme_strings'));
});

test('PyPI: uploaded with uv, which is not taken at its word that a file is there', async () => {
  const { sandbox, url, packages } = await startIndex();
  Object.assign(sandbox.env, { UV_PUBLISH_URL: url, UV_PUBLISH_TOKEN: 'any' });
  const strings = sandbox.project(library({ python }, { version: '1.2.3-rc.1' }));
  expect(await publish(strings, 'pypi')).toBe('published');
  expect(packages.list()).toEqual([wheel, sdist]);
  expect(await publish(strings, 'pypi')).toBe('already-published');
  strings.write({ 'README.md': 'Changed' });
  expect(await publish(strings, 'pypi')).toBe(
    'M057_FAN_E005: `acme-strings` 1.2.3rc1 is published already, with other content',
  );
});

test("PyPI: a GitLab job's one identity token is enough for both files", async () => {
  const [spent, uploaded] = [new Set(), []];
  const url = await serve(async (request) => {
    const { pathname } = request.url;
    if (pathname === '/_/oidc/audience') return [200, { audience: 'pypi' }];
    if (pathname === '/_/oidc/mint-token') {
      const { token } = JSON.parse(`${request.body}`);
      if (spent.has(token)) return [422, { errors: [{ code: 'invalid-reuse-token', description: 'already used' }] }];
      spent.add(token);
      return [200, { success: true, token: 'pypi-minted' }];
    }
    if (pathname !== '/legacy/') return [404];
    expect(request.headers.authorization).toBe(`Basic ${btoa('__token__:pypi-minted')}`);
    uploaded.push(((await formOf(request)).get('content') as File).name);
    return [200];
  }, serverIdentity);
  const job = { GITLAB_CI: 'true', PYPI_ID_TOKEN: tokenFor('pypi'), UV_PUBLISH_NO_ATTESTATIONS: 'true' };
  const { sandbox } = await startScene({ ...job, UV_PUBLISH_URL: `${url}/legacy/` });
  // uv asks for a token only over TLS.
  sandbox.folder().write({ 'ca.pem': ca });
  sandbox.env.SSL_CERT_FILE = sandbox.folder().path('ca.pem');
  const strings = sandbox.project(library({ python }, { version: '1.2.3-rc.1' }));
  expect(await publish(strings, 'pypi', '--dry-run')).toBe('planned');
  expect([await publish(strings, 'pypi'), uploaded, spent.size]).toEqual(['published', [wheel, sdist], 1]);
});
