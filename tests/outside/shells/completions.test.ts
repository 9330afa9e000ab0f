// Types into each real shell, presses Tab, and reads the screen.

import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { distFolder } from '../../support/command';
import { startSandbox } from '../../support/sandbox';

const shells = {
  bash: { start: 'bash --norc', load: 'source <(mochi pkg completions bash)' },
  zsh: { start: 'zsh -f', load: 'autoload -U compinit; compinit -u; source <(mochi pkg completions zsh)' },
  fish: { start: 'fish --no-config', load: 'set fish_autosuggestion_enabled 0; mochi pkg completions fish | source' },
};

const completed = {
  'mochi pkg outd': 'mochi pkg outdated',
  'mochi-pkg -C . workspace che': 'mochi-pkg -C . workspace check',
  'mochi pkg lock --accept-c': 'mochi pkg lock --accept-capabilities',
  'mochi pkg tree --format mer': 'mochi pkg tree --format mermaid',
  'mochi pkg tree --format=mer': 'mochi pkg tree --format=mermaid',
  'mochi pkg why @mochi/str': 'mochi pkg why @mochi/strings',
  'mochi pkg link notes.m': 'mochi pkg link notes.mochi',
};

test.each(Object.entries(shells))(
  '%s completes verbs, flags, choices, packages and files',
  async (_, { start, load }) => {
    await using sandbox = await startSandbox();
    await sandbox.registry.addAll({ 'web 1.0.0': { '@mochi/strings': '^1' }, '@mochi/strings 1.0.0': {} });
    const app = sandbox.project({ dependencies: { web: '^1' }, files: { 'notes.mochi': '' } });
    const bin = sandbox.folder('bin');
    for (const name of ['mochi', 'mochi-pkg']) symlinkSync(join(distFolder, `${name}.js`), bin.path(name));

    const env = { ...sandbox.env, PATH: bin.dir + delimiter + process.env.PATH };
    const tmux = (...words: string[]) =>
      execFileSync('tmux', ['-S', join(sandbox.root, 'tmux'), ...words], { cwd: app.dir, env, encoding: 'utf8' });
    const expectOnScreen = (text: string) =>
      expect.poll(() => tmux('capture-pane', '-p'), { timeout: 30_000 }).toContain(text);

    tmux('new-session', '-d', '-x', '200', start);
    try {
      tmux('send-keys', `${load}; echo "is "loaded`, 'Enter');
      await expectOnScreen('is loaded');
      for (const [typed, whole] of Object.entries(completed)) {
        tmux('send-keys', 'C-u', typed, 'Tab');
        await expectOnScreen(whole);
        tmux('send-keys', 'C-u', 'C-l');
        await expect.poll(() => tmux('capture-pane', '-p'), { timeout: 30_000 }).not.toContain(whole);
      }
    } finally {
      tmux('kill-server');
    }
  },
);
