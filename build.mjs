// Builds dist/, which is all that an install holds. On a fresh clone it installs the dependencies first.

import { writeCodeCache } from './client/packaging/code-cache.mjs';
import { writeLicences } from './client/packaging/licences.mjs';
import { buildNativeLaunchers } from './client/packaging/native-launchers.mjs';
import { installIfMissing, undoGlobalLinkToClone } from './client/packaging/npm.mjs';

undoGlobalLinkToClone();
installIfMissing();
// This imports esbuild, which may only just have been installed.
const { buildCommands } = await import('./client/packaging/commands.mjs');
writeLicences(await buildCommands());
buildNativeLaunchers();
writeCodeCache();
