import { expect, test } from 'vitest';
import { indexText, pigeonholes } from '../core/resolver/graphs';
import { indexPath } from '../support/folder-registry';
import { scenes } from './scenes';

const scene = scenes();

test.skipIf(process.platform === 'win32')(
  'a long solve holds up no other request, and Ctrl-C ends it in the daemon',
  async () => {
    const { graph, root } = pigeonholes(30);
    const { app, sandbox } = await scene({ 'a 1.0.0': {} }, { dependencies: root });
    for (const [name, versions] of Object.entries(graph))
      sandbox.registry.write({ [indexPath(name)]: indexText(versions) });
    const solving = app.start('lock');
    await expect.poll(async () => (await app.json('daemon', 'status')).clients, { timeout: 30_000 }).toBe(1);
    await sandbox.project({ name: 'other', dependencies: { a: '^1' } }).must('lock');
    expect(solving.child.exitCode).toBeNull();

    await solving.stop('SIGINT');
    await expect
      .poll(() => app.must('daemon', 'logs'), { timeout: 30_000 })
      .toMatch(/failed method=resolve .*M057_DAEMON_E001/);
    expect(app.exists('mochi.lock')).toBe(false);
  },
);
