import { defineVerb } from '../../command-line/verb';

export const launcherInstall = defineVerb({
  name: 'launcher install',
  summary: 'Put the native launchers on PATH, so that most commands need not start Node',
  details:
    'It points the links `mochi` and `mochi-pkg` that npm made at the launchers, and compiles those with `cc` if the ones that were shipped do not run here. Installing mochid again puts the old links back.',
  examples: ['launcher install'],
  changesFiles: true,
  call: async (_input, { env, flags }) => (await import('../../native/install')).installLaunchers(env, flags.dryRun),
  render({ links, written }, out) {
    for (const { path, launcher } of links) out.summary(`${written ? 'Linked' : 'Would link'} ${path} to ${launcher}`);
  },
});
