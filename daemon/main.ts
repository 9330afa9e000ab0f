// `mochid`. A client either starts this file as a process, or loads it to run one command without a daemon.

import { productVersion } from '../protocol/build';
import { mochiHome } from '../protocol/environment';
import { problemOf, usageError } from '../protocol/failure';
import { absolutePath } from './core/model/path';
import { closeInheritedDescriptors } from './rpc/inherited-descriptors';

export { serveInProcess } from './rpc/in-process';

const defaultIdleSeconds = 30 * 60;
const help = `The Mochi package daemon, in the foreground. \`mochi pkg\` starts it on demand.

Usage: mochid [--help] [--version]

Environment:
  MOCHI_HOME                 The home that it serves
  MOCHI_DAEMON_IDLE_SECONDS  How long it stays without a client (default ${defaultIdleSeconds})
`;

async function main([argument]: readonly string[]): Promise<void> {
  if (argument === '--help' || argument === '-h') return void process.stdout.write(help);
  if (argument === '--version' || argument === '-V') return void process.stdout.write(`mochid ${productVersion}\n`);
  if (argument !== undefined)
    throw usageError(`unexpected argument ${JSON.stringify(argument)}`, 'see `mochid --help`');
  const idleSeconds = Number(process.env.MOCHI_DAEMON_IDLE_SECONDS);
  closeInheritedDescriptors();
  const { runResident } = await import('./rpc/resident');
  const outcome = await runResident({
    home: absolutePath(mochiHome(process.env, process.cwd())),
    idleMs: (idleSeconds > 0 ? idleSeconds : defaultIdleSeconds) * 1000,
    onListening: (socket) => process.stderr.write(`mochid ${productVersion} is listening on ${socket}\n`),
  });
  if (outcome === 'already-running') process.stderr.write('mochid is already running for this home\n');
}

if (require.main === module) {
  // Whoever started the daemon stops reading long before it ends.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  main(process.argv.slice(2)).then(
    () => process.exit(0),
    (error: unknown) => {
      const { code, message, hint } = problemOf(error);
      process.stderr.write(`error[${code}]: ${message}\nhint: ${hint}\n`, () => process.exit(2));
    },
  );
}
