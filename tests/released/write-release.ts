import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { publishable } from '../publish/packages';
import { startScene } from '../publish/scene';

/** Has the built command write one of everything that it keeps, and copies it all to a new folder. */
export async function writeRelease(destination: string) {
  if (existsSync(destination)) throw new Error(`${destination} is released, and stays as it is`);
  await using scene = await startScene('--allow-unsigned', '--write-auth', 'bearer:secret');
  const { sandbox, sigstore } = scene;
  const root = sandbox.folder();

  const strings = sandbox.project(publishable('@acme/strings'));
  const publisher = ['--package', '@acme', '--repo', 'acme/strings', '--workflow', 'publish.yml'];
  await strings.withEnv(scene.laptop()).must('publish', 'register', ...publisher);
  await strings.withEnv(sigstore.gitHub()).must('publish');

  const unsigned = (name: string, version: string, more = {}) =>
    sandbox.project(publishable(name, version, more)).withEnv({ MOCHI_TOKEN: 'secret' });
  await unsigned('wheel', '1.0.0').must('publish', '--unsigned');
  await unsigned('wheel', '1.1.0').must('publish', '--unsigned');
  await unsigned('wheel', '1.1.0').must('yank', '1.1.0', '--reason', 'it wobbles');
  await unsigned('timer', '0.3.0', {
    dependencies: { wheel: { version: '^1', optional: true } },
    more: '[features]\nfast = ["wheel"]\n\n[capabilities]\nrequired = ["clock"]\n\n[targets]\nsupports = ["python"]',
  }).must('publish', '--unsigned');

  const project = sandbox.folder('project').declare({
    dependencies: { '@acme/strings': '^1', layout: { workspace: true } },
    more: '[workspace]\nmembers = ["layout"]',
  });
  project.at('layout').declare({
    name: 'layout',
    more: '[targets]\nsupports = ["python"]\n\n[targets.python.dependencies]\ntimer = { version = "^0.3", features = ["fast"] }',
  });
  await project.must('fetch');
  await project.must('vendor');
  await project.must('config', 'registry', 'default', 'https://packages.corp.example');
  const alternate = ['corp', 'https://private.corp.example', '--scope', '@corp', '--token', 'not-a-secret'];
  await project.must('config', 'registry', 'alternate', 'add', ...alternate);
  await scene.server.stop();

  // What is left out names folders of this machine, or is made anew by each command.
  const isKept = (path: string) => !/[\\/](\.mochi|\.write\.lock|locks|projects|tmp)$/.test(path);
  for (const path of ['project', 'registry', 'registry.sqlite', 'trusted_root.json', 'home/config', 'home/store']) {
    cpSync(root.path(path), join(destination, path), { recursive: true, filter: isKept });
  }
}
