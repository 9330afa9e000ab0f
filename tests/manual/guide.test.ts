import { expect, test } from 'vitest';
import { startSandbox } from '../support/sandbox';
import { followGuide, guidePages } from './follow-guide';
import { pages, readPage } from './repository';

test('the guide works as written, but for the steps that need the compiler', async () => {
  // A reader has auto-relock on, and no compiler version in the environment.
  await using sandbox = await startSandbox({ MOCHI_AUTO_RELOCK: undefined, MOCHI_VERSION: undefined });
  const { folder, skipped } = await followGuide(sandbox, { hasCompiler: false });
  expect(skipped).toEqual(['mochi test', 'mochi run', 'mochi run']);
  expect(folder.at('app').locked()).toEqual(['@corp/billing@0.1.0', 'shapes@0.2.0', 'tiles@0.1.1']);

  // What the guide promises of a vendor folder.
  folder.remove('registry');
  folder.remove('shop/.mochi');
  const shop = folder.at('shop').withEnv({ MOCHI_HOME: folder.path('empty-home') });
  await shop.must('pkg', 'fetch', '--frozen', '--no-daemon');
  expect(shop.read('.mochi/deps/shapes/src/main.mochi')).toContain('export fun surface');
}, 180_000);

test('the guide has no page, and no command in its prose, that is not run', () => {
  expect(pages.filter((page) => page.startsWith('docs/guide/'))).toEqual(guidePages.toSorted());
  const guide = guidePages.map(readPage).join('');
  const inProse = guide.replace(/^```.*?^```$/gms, '').match(/(?<=`)mochi [^`]+/g) ?? [];
  expect(inProse.filter((command) => !guide.includes(`\n$ ${command}\n`))).toEqual([]);
});
