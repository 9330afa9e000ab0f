import { lockedApp } from './scene';

/** An app with a scoped, a signed, a per-target, a path and a dev-dependency, and a licence that is not SPDX. */
export async function describedApp(sandbox) {
  const { registry } = sandbox;
  const text = await registry.add('text', '1.0.0+b.1', { line: { lk: 'Ask us', pr: { signer: 'issuer acme/text' } } });
  await registry.add('@m/json', '1.2.0', {
    dependencies: { text: '^1' },
    license: 'MIT OR Apache-2.0',
    capabilities: ['fs.read'],
    optionalCapabilities: ['clock'],
  });
  await registry.addAll({ 'check 0.3.0': {}, 'pyshim 1.0.0': {} });
  sandbox.project({ name: 'local', package: { license: 'ISC' } });
  const description = {
    package: { license: 'MIT', description: 'Says "héllo"', authors: ['Acme Ltd'] },
    dependencies: { '@m/json': '^1', local: { path: '../local', version: '0.1' } },
    devDependencies: { check: '0.3' },
    more: '[targets.python.dependencies]\npyshim = "1"',
  };
  return { text, description, ...(await lockedApp(sandbox, description)) };
}
