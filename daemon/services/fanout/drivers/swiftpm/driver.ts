import { withoutBuild } from '../../../../core/model/version';
import type { Built, Driver, Upload } from '../driver';
import { notConfiguredError } from '../errors';
import type { DriverHost } from '../host';
import { buildSwift, swiftName } from './build';
import { prepareTag, taggedCommit } from './git-tag';
import { prepareRelease, publishedChecksum } from './registry';

export const swiftpm: Driver = {
  route: "a git tag, by git's own credentials, or `MOCHI_SWIFT_REGISTRY`, by a stored token",
  nameOf: swiftName,
  versionOf: withoutBuild,
  build: buildSwift,
  prepare,
  async has(coordinates, host) {
    const { version, settings } = coordinates;
    if (settings.git) return (await taggedCommit(settings.git, version, host)) !== undefined;
    if (!host.env.MOCHI_SWIFT_REGISTRY) throw nowhere();
    return (await publishedChecksum(coordinates, host)) !== undefined;
  },
};

/** Where both a repository and a registry are set, it goes to both. */
async function prepare(built: Built, host: DriverHost): Promise<Upload> {
  const uploads: Upload[] = [];
  if (built.settings.git) uploads.push(await prepareTag(built, built.settings.git, host));
  if (host.env.MOCHI_SWIFT_REGISTRY) uploads.push(await prepareRelease(built, host));
  if (uploads.length === 0) throw nowhere();
  return async () => {
    let isNew = false;
    for (const upload of uploads) isNew = (await upload()) === 'published' || isNew;
    return isNew ? 'published' : 'already-published';
  };
}

function nowhere(): Error {
  return notConfiguredError(
    'SwiftPM has no default registry',
    'set `git` under `[targets.publish.swiftpm]` to the repository that gets the tags, or `MOCHI_SWIFT_REGISTRY` to a registry',
  );
}
