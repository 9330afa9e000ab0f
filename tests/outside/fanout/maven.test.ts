import { createHash } from 'node:crypto';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { bundleFromJSON } from '@sigstore/bundle';
import { TrustedRoot } from '@sigstore/protobuf-specs';
import { toSignedEntity, toTrustMaterial, Verifier } from '@sigstore/verify';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { awkward, library } from '../../fanout/strings';
import { startSigstore } from '../../publish/local-sigstore';
import { bytesOf, core, crossTarget, formOf, onCore, publish, serve, startScene, tools } from './scene';

/** The Central Portal's publisher API, and under `/repository` what it has published. */
async function startPortal() {
  const portal = { files: new Map<string, Uint8Array>(), deployments: [], isDown: false, hasForgotten: false };
  const url = await serve(async (request) => {
    const { pathname, searchParams } = request.url;
    const file = portal.files.get(pathname.replace('/repository/', ''));
    if (pathname.startsWith('/repository/')) return file ? [200, file] : [404];
    if (request.headers.authorization !== `Bearer ${btoa('user:portal-secret')}`) return [401, 'Invalid token'];

    const { namespace = '', name, version, id, publishingType, deploymentName } = Object.fromEntries(searchParams);
    const route = `${request.method} ${pathname.replace('/api/v1/publisher/', '')}`;
    if (route === 'GET published') {
      const pom = `${namespace.replaceAll('.', '/')}/${name}/${version}/${name}-${version}.pom`;
      return [200, { published: portal.files.has(pom) }];
    }
    if (route === 'GET deployments') {
      const all = portal.deployments.map(({ name, states }, id) => ({
        deploymentId: `${id}`,
        deploymentName: name,
        deploymentState: states[0],
      }));
      return [
        200,
        { deployments: portal.hasForgotten ? [] : all.filter((each) => each.deploymentName.includes(deploymentName)) },
      ];
    }
    if (route === 'POST upload') {
      expect(publishingType).toBe('AUTOMATIC');
      const bundle = unzipSync(await bytesOf((await formOf(request)).get('bundle')));
      const stem = Object.keys(bundle)
        .find((path) => path.endsWith('.pom'))
        ?.slice(0, -4);
      for (const kind of ['.pom', '.jar', '-sources.jar', '-javadoc.jar']) {
        expect(Object.keys(bundle)).toEqual(
          expect.arrayContaining(['', '.asc', '.md5', '.sha1'].map((end) => stem + kind + end)),
        );
      }
      const states = ['PENDING', 'VALIDATING', stem?.startsWith('io/github/example/') ? 'PUBLISHED' : 'FAILED'];
      return [201, `${portal.deployments.push({ name, bundle, states }) - 1}`];
    }
    expect(route).toBe('POST status');
    if (portal.isDown) return [500, 'Out of order'];
    const { bundle, states } = portal.deployments[id];
    const deploymentState = states.length > 1 ? states.shift() : states[0];
    if (deploymentState === 'PUBLISHED') for (const path in bundle) portal.files.set(path, bundle[path]);
    return [
      200,
      { deploymentState, errors: deploymentState === 'FAILED' ? { purl: ['Namespace is not allowed'] } : {} },
    ];
  });
  return Object.assign(portal, { url });
}

test('Maven: the Portal takes the bundle, gpg verifies it, and mvn compiles against it with strict checksums', async () => {
  const portal = await startPortal();
  const { sandbox, run } = await startScene({
    MOCHI_MAVEN_PORTAL: portal.url,
    MAVEN_CENTRAL_USERNAME: 'user',
    MAVEN_CENTRAL_PASSWORD: 'portal-secret',
    MAVEN_GPG_PASSPHRASE: 'open sesame',
  });
  const home = sandbox.folder();
  const gpg = ['gpg', '--batch', '--pinentry-mode=loopback', '--passphrase=open sesame'];
  onTestFinished(async () => void (await run(home, 'gpgconf', '--kill', 'gpg-agent')));
  await run(home, ...gpg, '--quick-generate-key', 'Releases <releases@example.com>', 'rsa2048', 'sign', '1y');
  const key = await run(home, ...gpg, '--armor', '--export-secret-keys');

  const base = sandbox.project(
    library(
      { jvm: { 'acme/Core.java': 'package acme; public class Core { public static String mark() { return "!"; } }' } },
      core,
    ),
  );
  const source =
    'package acme; public class Strings { public static String shout(String text) { return text + Core.mark(); } }';
  const strings = sandbox.project(library({ jvm: { 'acme/Strings.java': source } }, onCore));
  await run(base, 'javac', 'dist/jvm/acme/Core.java');
  await run(strings, 'javac', '-cp', base.path('dist/jvm'), 'dist/jvm/acme/Strings.java');

  expect(await publish(base, 'maven')).toBe('M057_FAN_E006: Maven Central takes only signed files');
  sandbox.env.MAVEN_GPG_KEY = key;
  expect(await publish(base.withEnv({ MAVEN_GPG_PASSPHRASE: 'wrong' }), 'maven')).toMatch(
    /^M057_FAN_E006: cannot sign.*passphrase/,
  );
  expect(await crossTarget(strings, 'maven')).toEqual(['io.github.example:core@0.4.7: missing']);
  await using sigstore = await startSigstore();
  home.write({ 'roots.json': sigstore.trustedRoot });
  const inCi = base.withEnv({ ...sigstore.gitHub(), MOCHI_SIGSTORE_ROOTS: home.path('roots.json') });
  expect(await publish(inCi, 'jvm')).toBe('published');
  const [jar, provenance] = ['', '.sigstore.json'].map((end) =>
    Buffer.from(portal.files.get(`io/github/example/core/0.4.7/core-0.4.7.jar${end}`)),
  );
  const verifier = new Verifier(toTrustMaterial(TrustedRoot.fromJSON(JSON.parse(sigstore.trustedRoot))));
  const signer = verifier.verify(toSignedEntity(bundleFromJSON(JSON.parse(`${provenance}`)), jar));
  expect(signer.identity?.extensions?.issuer).toBe(`${sigstore.url}/github`);
  expect(await crossTarget(strings, 'maven')).toEqual(['io.github.example:core@0.4.7: present']);

  portal.isDown = true;
  expect(await publish(strings, 'maven')).toMatch(/with status 500/);
  portal.isDown = false;
  expect(await publish(strings, 'maven')).toBe('already-published');
  expect(portal.deployments).toHaveLength(2);

  const elsewhere = strings.withEnv({ MOCHI_HOME: home.path('other-home') });
  expect(await publish(elsewhere, 'maven')).toBe('already-published');
  portal.hasForgotten = true;
  expect(await publish(elsewhere, 'maven')).toMatch(/^M057_FAN_E005.*there is no telling/);
  const comparing = elsewhere.withEnv({ MOCHI_MAVEN_REPOSITORY: `${portal.url}/repository` });
  expect(await publish(comparing, 'maven')).toBe('already-published');

  await publish(strings, 'maven', '--no-upload', '--out=out');
  const out = strings.at('out');
  await run(out, 'unzip', '-q', 'strings-1.2.3-bundle.zip');
  const signatures = out.list().filter((path) => path.endsWith('.asc'));
  expect(signatures).toHaveLength(4);
  for (const signature of signatures) {
    await run(out, 'gpg', '--verify', signature, signature.slice(0, -4));
    expect(out.read(signature)).toBe(Buffer.from(portal.files.get(signature)).toString());
  }
  const pom = 'io/github/example/strings/1.2.3/strings-1.2.3.pom';
  expect(await run(out, 'xmllint', '--xpath', 'string(//*[local-name()="description"])', pom)).toBe(`${awkward}\n`);

  // A range needs the list of versions, which the repository writes and no bundle holds.
  portal.files.set('io/github/example/core/maven-metadata.xml', Buffer.from(versionList));
  portal.files.set(
    'io/github/example/core/maven-metadata.xml.sha1',
    Buffer.from(createHash('sha1').update(versionList).digest('hex')),
  );
  const user = sandbox.folder('user');
  user.write({
    'settings.xml': `<settings><mirrors><mirror><id>portal</id><mirrorOf>*</mirrorOf><url>${portal.url}/repository</url></mirror></mirrors></settings>`,
    'pom.xml': userPom,
    'src/main/java/Main.java':
      'public class Main { public static void main(String[] a) { System.out.println(acme.Strings.shout("hi")); } }',
  });
  cpSync(join(tools, 'maven'), user.path('local'), {
    recursive: true,
    filter: (path) => !path.endsWith('_remote.repositories'),
  });
  const compile = 'org.apache.maven.plugins:maven-compiler-plugin:3.13.0:compile';
  await run(
    user,
    'mvn',
    '-B',
    '--strict-checksums',
    '-s',
    'settings.xml',
    '-gs',
    'settings.xml',
    '-Dmaven.repo.local=local',
    compile,
  );
  const jars = user.list().filter((path) => /^local\/io\/github\/example\/.*\.jar$/.test(path));
  expect(await run(user, 'java', '-cp', ['target/classes', ...jars].join(':'), 'Main')).toBe('hi!\n');

  strings.write({ 'README.md': 'Changed' });
  expect(await publish(comparing, 'maven')).toMatch(/^M057_FAN_E005.*with other content/);
  strings.write({ 'mochi.toml': `${strings.read('mochi.toml')}\n[targets.publish.maven]\nname = "com.other:strings"` });
  expect(await publish(strings, 'maven')).toMatch(/refused the deployment `2`\nNamespace is not allowed/);
});

const versionList = '<metadata><versioning><versions><version>0.4.7</version></versions></versioning></metadata>';

const userPom = `<project>
  <modelVersion>4.0.0</modelVersion><groupId>user</groupId><artifactId>user</artifactId><version>1</version>
  <dependencies>
    <dependency><groupId>io.github.example</groupId><artifactId>strings</artifactId><version>1.2.3</version></dependency>
  </dependencies>
</project>`;
