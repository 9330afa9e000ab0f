// What auto-relock has changed and no command has told yet. It is kept on disk, so it outlasts the daemon.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { changeLine } from '../../../protocol/dependencies/change-line';
import type { Change } from '../../../protocol/dependencies/lock';
import { warn } from '../../../protocol/progress';
import type { RelockOutcome } from '../../../protocol/relock/events';
import { lockFileName } from '../../core/lockfile/lock';
import { compareText } from '../../core/model/collections';
import { tryParseJson } from '../../core/model/json';
import type { AbsolutePath } from '../../core/model/path';
import { errorCode } from '../../io/platform/file-errors';
import type { Context } from '../../project/context';
import type { Route } from '../../project/route';

const text = v.optional(v.string());
const recordSchema = v.object({
  changes: v.array(v.object({ name: v.string(), from: text, to: text, reason: text })),
  acceptedCapabilities: v.array(v.object({ name: v.string(), version: v.string(), capabilities: v.array(v.string()) })),
});

type Unreported = Omit<RelockOutcome, 'written'>;

/** Call it straight after the write, since a command may follow at once. */
export function recordRelock({ daemon }: Context, root: AbsolutePath, outcome: Unreported): void {
  try {
    addToRecord(join(folderIn(daemon.home), fileNameOf(realpathSync.native(root))), outcome);
  } catch (error) {
    // The lock is written, so to fail now would only take its packages away again.
    if (errorCode(error) === undefined) throw error;
  }
}

/** What one relock undoes of another, as cutting and pasting does, is not worth telling. */
function addToRecord(file: string, outcome: Unreported): void {
  const earlier = readRecord(file);
  const changes = outcome.changes.reduce(withChange, earlier?.changes ?? []);
  const accepted = [...(earlier?.acceptedCapabilities ?? []), ...outcome.acceptedCapabilities];
  const acceptedCapabilities = [...new Map(accepted.map((each) => [each.name, each])).values()].filter(({ name }) =>
    changes.some((change) => change.name === name && change.to !== undefined),
  );
  if (changes.length === 0) {
    rmSync(file, { force: true });
    return;
  }
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  writeFileSync(file, JSON.stringify({ changes, acceptedCapabilities }));
}

/** The same route, which also tells what auto-relock has done to the caller's project since the last command. */
export function withRelockReport(route: Route): Route {
  if (route.lasting) return route;
  return {
    ...route,
    bind(params) {
      const bound = route.bind(params);
      return {
        ...bound,
        async run(context, transport) {
          reportOnce(context);
          // A relock that was writing when the command began has ended by now.
          return bound.run(context, transport).finally(() => reportOnce(context));
        },
      };
    },
  };
}

function reportOnce(context: Context): void {
  const record = takeRecord(context);
  if (!record) return;
  const lines = [
    'auto-relock has changed `mochi.lock` since the last command',
    ...record.changes.map((change) => changeLine(change) + (change.reason ? ` (${change.reason})` : '')),
    ...record.acceptedCapabilities.map(
      ({ name, version, capabilities }) => `accepted for ${name} ${version}: ${capabilities.join(', ')}`,
    ),
  ];
  // Packages that come and go with an edit are no surprise. A pin that moved with it may be.
  if (record.changes.some(({ from, to }) => from && to)) warn(context, { message: lines.join('\n') });
  else for (const [at, line] of lines.entries()) context.report({ kind: 'note', message: at > 0 ? `  ${line}` : line });
}

function takeRecord({ daemon, cwd }: Context): Unreported | undefined {
  const folder = folderIn(daemon.home);
  try {
    const names = existsSync(folder) ? readdirSync(folder) : [];
    if (names.length === 0) return undefined;
    for (let root = realpathSync.native(cwd); ; root = dirname(root)) {
      const name = fileNameOf(root);
      if (names.includes(name)) {
        const record = readRecord(join(folder, name));
        rmSync(join(folder, name));
        return record;
      }
      if (dirname(root) === root || existsSync(join(root, lockFileName))) return undefined;
    }
  } catch (error) {
    // The command itself will say what is wrong with its folder or the home.
    if (errorCode(error) === undefined) throw error;
    return undefined;
  }
}

function withChange(changes: readonly Change[], next: Change): readonly Change[] {
  const before = changes.find(({ name, to }) => name === next.name && to === next.from);
  const net = before ? { ...next, from: before.from } : next;
  const others = changes.filter((change) => change !== before);
  return net.from === net.to ? others : [...others, net].sort((a, b) => compareText(a.name, b.name));
}

function readRecord(file: string): Unreported | undefined {
  return existsSync(file) ? tryParseJson(readFileSync(file, 'utf8'), recordSchema) : undefined;
}

function folderIn(home: AbsolutePath): string {
  return join(home, 'relocked');
}

function fileNameOf(root: string): string {
  return `${createHash('sha256').update(root).digest('hex').slice(0, 32)}.json`;
}
