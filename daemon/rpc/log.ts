import { appendFileSync, existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Logger, pino } from 'pino';
import { withoutSecrets } from '../../protocol/problem';
import type { RelockEvent } from '../../protocol/relock/events';

export type Log = Logger;

const defaultCapBytes = 2 * 1024 * 1024;

/** JSON lines. At the cap the file becomes `<path>.1`, so that the two together never pass twice the cap. */
export function openLog(path: string, capBytes = defaultCapBytes): Log {
  const write = (line: string): void => {
    try {
      const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
      if (size > 0 && size + Buffer.byteLength(line) > capBytes) renameSync(path, `${path}.1`);
      if (size === 0 && existsSync(dirname(dirname(path)))) mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      // Opened for each line, since daemons of other builds write and rotate the same file.
      appendFileSync(path, `${JSON.stringify(withoutSecrets(JSON.parse(line)))}\n`, { mode: 0o600 });
    } catch {
      // A full disk or a deleted home must not fail a request, and there is nowhere else to say so.
    }
  };
  return pino(
    {
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      // An error's other properties may hold a request's headers or environment.
      serializers: { err: (error: unknown) => (error instanceof Error ? error.stack : String(error)) },
    },
    { write },
  );
}

export function logRelock(log: Log, root: string, event: RelockEvent): void {
  if (event.kind === 'done')
    log.info({ root, ms: event.ms, written: event.written, changes: event.changes.length }, 'relocked');
  if (event.kind === 'failed')
    log.info({ root, code: event.problem.code, reason: event.problem.message.split('\n', 1)[0] }, 'relock failed');
  if (event.kind === 'polling') log.warn({ root, reason: event.reason }, 'cannot watch, so polling');
}
