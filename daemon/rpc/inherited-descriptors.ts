import { closeSync, readdirSync, readFileSync } from 'node:fs';

const closeOnExec = 0o2000000;

/**
 * Closes what the command that started the daemon had open, such as a script's `flock` or a pipe that someone reads to
 * its end. Only Linux passes these on, and Node itself keeps back only those below 16. What Node has opened is told
 * from them by its close-on-exec flag.
 */
export function closeInheritedDescriptors(): void {
  if (process.platform !== 'linux') return;
  const descriptors = attempt(() => readdirSync('/proc/self/fdinfo').map(Number)) ?? [];
  for (const descriptor of descriptors.filter((number) => number > 2)) {
    const info = attempt(() => readFileSync(`/proc/self/fdinfo/${descriptor}`, 'latin1'));
    const flags = /^flags:\s*(\d+)/m.exec(info ?? '')?.[1];
    if (flags !== undefined && (Number.parseInt(flags, 8) & closeOnExec) === 0) closeSync(descriptor);
  }
}

/** There may be no `/proc`, and the listing names its own descriptor, which is closed by then. */
function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
