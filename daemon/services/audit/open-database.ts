import { didYouMean } from '../../../protocol/nearest';
import type { Warning } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { isWithdrawn } from '../../core/advisories/advisory';
import { namesOf } from '../../core/advisories/aliases';
import { type Lock, registryOf } from '../../core/lockfile/lock';
import { listOfLiterals } from '../../core/model/english-list';
import type { Workspace } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { AdvisoryDatabase } from './advisory-database';
import { feedLocationsOf, readFeed } from './feeds';

export interface DatabaseOptions {
  /** Besides those that the manifest ignores. */
  readonly ignore?: readonly string[];
  /** No cached copy may stand in for a feed. */
  readonly refresh?: boolean;
}

/** Throws unless every advisory that may be about the lock's packages could be read. */
export async function openAdvisoryDatabase(
  context: Context,
  workspace: Workspace,
  lock: Lock,
  { ignore = [], refresh }: DatabaseOptions = {},
): Promise<AdvisoryDatabase> {
  context.report({ kind: 'work', title: 'Reading advisories' });
  const places = feedLocationsOf(context, workspace, lock);
  const readings = await Promise.all(places.map((place) => readFeed(context, place, refresh)));
  const ignored = new Map([...ignore.map((id) => [id, undefined] as const), ...workspace.settings.ignoredAdvisories]);
  const database = new AdvisoryDatabase(readings, ignored);
  database.checkSoundFor(lock);
  if (context.env.MOCHI_ADVISORIES && database.all.length === 0) {
    warn(context, {
      message: 'the feed in `MOCHI_ADVISORIES` holds no advisory',
      hint: 'check that it is the right one',
    });
  }
  for (const warning of unreadableVersions(database, lock)) warn(context, warning);
  for (const warning of unusedIgnores(workspace, database, lock)) warn(context, warning);
  return database;
}

/** An advisory may be about a locked version, and say so only in words of git. */
function unreadableVersions(database: AdvisoryDatabase, { packages }: Lock): Warning[] {
  const locked = new Set<string>(packages.filter(registryOf).map(({ name }) => name));
  const heeded = database.all.filter((each) => !isWithdrawn(each, Date.now()) && !database.ignoredAs(each));
  return heeded.flatMap(({ id, affected }) =>
    affected.flatMap(({ package: name, unreadable }) =>
      unreadable && locked.has(name)
        ? {
            message: `\`${id}\` names git tags or commits of \`${name}\` that cannot be checked: ${listOfLiterals(unreadable, 4)}`,
            hint: 'read the advisory to see whether they cover the locked version',
          }
        : [],
    ),
  );
}

/** Only a warning, since an ignore that matches nothing hides nothing. */
function unusedIgnores({ rootManifest }: Workspace, database: AdvisoryDatabase, lock: Lock): Warning[] {
  const path = ['workspace', 'audit', 'ignore'];
  const written = rootManifest.valueAt(path);
  const unsure = database.all.filter(({ affected }) => affected.some(({ unreadable }) => unreadable));
  const used = [...database.hitsIn(lock).map(({ advisory }) => advisory), ...unsure].flatMap(namesOf);
  return [...database.ignored.keys()]
    .filter((id) => !used.includes(id))
    .map((id) => {
      const position = Array.isArray(written) ? written.indexOf(id) : -1;
      const isKnown = database.all.some((advisory) => namesOf(advisory).includes(id));
      const remove = 'take it out of the ignore list';
      return {
        message: `\`${id}\` is ignored, but ${isKnown ? 'affects no locked package' : 'no advisory has that id'}`,
        hint: isKnown ? remove : didYouMean(id, used, remove),
        ...(position >= 0 && rootManifest.placeOf([...path, position])),
      };
    });
}
