import { option, outputOption, toggle, type ValuesOf } from './inputs';

export const globalFlags = {
  json: toggle('Print one JSON document on stdout, also on failure'),
  directory: option('DIR', 'Run as if started in this folder', 'C'),
  registry: option('URL', 'Use this default registry: a URL or a folder'),
  offline: toggle('Do not touch the network'),
  locked: toggle('Fail rather than change the lock'),
  frozen: toggle('Both --locked and --offline'),
  noDaemon: toggle('Do the work in this process and leave nothing running'),
  quiet: toggle('Print only what was asked for, and errors', 'q'),
  verbose: toggle('Say more', 'v'),
  noColor: toggle('Do not use colour'),
  trace: outputOption('FILE', "Write where the time went to this file, in Chrome's trace format"),
  help: toggle('Show help', 'h'),
};

export const dryRunFlag = { dryRun: toggle('Show what would change, and write nothing') };

export type GlobalFlags = ValuesOf<typeof globalFlags & typeof dryRunFlag>;
