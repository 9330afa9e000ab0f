import { onTestFinished } from 'vitest';
import type { ReleaseDescription } from '../support/folder-registry';
import type { Table } from '../support/manifest-text';
import type { Project, ProjectDescription } from '../support/project';
import { sharingOneDaemon } from '../support/sandbox';

/** `'name version'` with its dependencies, or with a whole description under `is`. */
export type Releases = Record<string, Table | { is: ReleaseDescription }>;

/** Call at the top of a test file. Each scene is a registry and an app, removed when its test ends. */
export function scenes() {
  const startSandbox = sharingOneDaemon();
  return async (releases: Releases, description: ProjectDescription = {}) => {
    const sandbox = await startSandbox();
    onTestFinished(() => sandbox[Symbol.asyncDispose]());
    const publish = async (more: Releases, registry = sandbox.registry) => {
      for (const [id, release] of Object.entries(more)) {
        const [name, version] = id.split(' ');
        await registry.add(name, version, release.is ?? { dependencies: release });
      }
    };
    await publish(releases);
    return { sandbox, publish, app: sandbox.project(description) };
  };
}

/** Applies each offered fix to the manifest as it is now, and gives the kinds. */
export async function kindsThatWork(app: Project) {
  const manifest = app.read('mochi.toml');
  const { fixes } = (await app.json('lock')).error;
  for (const number of fixes.keys()) {
    app.write({ 'mochi.toml': manifest });
    app.remove('mochi.lock');
    await app.must('lock', '--fix', `${number + 1}`);
    await app.must('lock', '--check');
  }
  return fixes.map(({ kind }) => kind);
}
