import { usageError } from '../../protocol/failure';
import { type Input, option, outputOption, repeatedOption, toggle, type ValuesOf } from './inputs';

export const globalFlags = {
  json: toggle('Print one JSON document on stdout, also on failure'),
  directory: option('DIR', 'Run as if started in this folder', 'C'),
  manifestPath: option('FILE', 'Work on the project of this mochi.toml'),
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

export const memberFlags = {
  package: repeatedOption('MEMBER', 'Only this member of the workspace: a name, a folder or a glob', 'p'),
  workspace: toggle('Every member of the workspace'),
  exclude: repeatedOption('MEMBER', 'Every member but this one'),
};

export const oneMemberFlag: { package: Input<string[]> } = {
  package: {
    ...repeatedOption('MEMBER', 'This member of the workspace, not the one in the current folder', 'p'),
    read(given) {
      if (given.length > 1) throw usageError('this command works on one member', 'run it once for each');
      return [...given];
    },
  },
};

export type GlobalFlags = ValuesOf<typeof globalFlags & typeof dryRunFlag & typeof memberFlags>;
