import { readFileSync } from 'node:fs';
import { daemonFiles } from '../../../protocol/daemon/address';
import { ProblemError } from '../../../protocol/problem';
import { integerOption } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { dim, red, yellow } from '../../output/paint';

type Entry = Readonly<Record<string, unknown>>;

export const daemonLogs = defineVerb({
  name: 'daemon logs',
  summary: "Show the end of the daemon's log",
  examples: ['daemon logs -n 20'],
  inputs: { lines: integerOption('N', 'How many entries to show (default 100)', 'n') },
  call: async ({ lines = 100 }, { home }) => {
    const { log } = daemonFiles(home);
    const entries = [`${log}.1`, log].flatMap(entriesIn);
    return { log, entries: entries.slice(Math.max(0, entries.length - lines)) };
  },
  render({ log, entries }, out) {
    if (entries.length === 0) out.note(`nothing to show from \`${log}\``);
    out.lines(entries.map(entryText));
  },
});

function entriesIn(path: string): Entry[] {
  try {
    return readFileSync(path, 'utf8').split('\n').flatMap(parseEntry);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return [];
    throw new ProblemError({
      code: 'M057_IO_E001',
      message: `cannot read \`${path}\`: ${code}`,
      hint: 'check who owns it',
    });
  }
}

/** A crash or a full disk can leave half a line. */
function parseEntry(line: string): Entry[] {
  try {
    return line.startsWith('{') ? [JSON.parse(line)] : [];
  } catch {
    return [];
  }
}

function entryText({ time, level, pid, msg, err, ...fields }: Entry): string {
  const paint = level === 'info' ? dim : level === 'warn' ? yellow : red;
  const details = Object.entries(fields).map(([key, value]) => ` ${dim(`${key}=`)}${value}`);
  return `${dim(`${time} [${pid}]`)} ${paint(String(level))} ${msg}${details.join('')}${err ? `\n${err}` : ''}`;
}
