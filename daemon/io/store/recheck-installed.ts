import { chmodSync, lstatSync, rmSync } from 'node:fs';
import { isLitter } from '../platform/litter';
import type { InstalledPackage } from './deps-record';
import { storeThreads } from './jobs';
import { contentDigest, type Tree } from './tree';

export interface Rechecked {
  /** With the modes that it was installed with. */
  readonly tree: Tree;
  /** With a new stamp, where one could be taken. */
  readonly installed: InstalledPackage;
  /** Removes litter and gives files their modes back, as far as it is allowed to. It says whether a mode changed. */
  tidy(): boolean;
}

/** Who may read a file is the business of whoever copied it. */
const modeBitsThatCount = 0o322;

/** Hashes a package that no longer fits its stamp, as a copy does not. Nothing comes back if its content has changed. */
export async function recheckInstalled(
  signal: AbortSignal,
  root: string,
  installed: InstalledPackage,
): Promise<Rechecked | undefined> {
  const { stamp, ...found } = await storeThreads.run(signal, 'scanTree', root);
  const modes = new Map(installed.stamp.map(([path, , mode]) => [path.normalize(), mode & 0o777]));
  const modeOf = (path: string): number | undefined => modes.get(path.normalize());
  const litter = new Set(found.files.filter(({ path }) => isLitter(path) && modeOf(path) === undefined));
  const files = found.files.filter((file) => !litter.has(file));
  const tree = { ...found, files: files.map((file) => ({ ...file, mode: modeOf(file.path) ?? file.mode })) };
  if (contentDigest(tree) !== installed.content) return undefined;

  const wrongModes = files.filter(({ path, mode }) => (mode ^ (modeOf(path) ?? mode)) & modeBitsThatCount);
  return {
    tree,
    installed: wrongModes.length + litter.size > 0 ? installed : { ...installed, stamp },
    tidy() {
      for (const { path } of litter) succeeds(() => rmSync(`${root}/${path}`));
      const restored = wrongModes.filter(({ path, mode }) => {
        const file = `${root}/${path}`;
        return succeeds(() => chmodSync(file, modeOf(path) ?? mode)) && (lstatSync(file).mode & 0o777) !== mode;
      });
      return restored.length > 0;
    },
  };
}

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
