import { runCommand } from './run-command';
import { thisProcess } from './this-process';

void runCommand(process.argv.slice(2), thisProcess()).then((status) => process.exit(status));
