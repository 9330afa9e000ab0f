import { expect, test } from 'vitest';
import { variables } from '../../protocol/variables';
import { commandsPage } from './reference/commands';
import { errorsPage } from './reference/errors';
import { settingsPage } from './reference/settings';
import { pages, readPage, repository, sourceFiles } from './repository';

test.each([
  ['commands.md', commandsPage],
  ['settings.md', settingsPage],
  ['errors.md', errorsPage],
])('%s is current; if not, run `npm run docs`', async (name, render) => {
  await expect(render()).toMatchFileSnapshot(repository.path(`docs/reference/${name}`));
});

const declared = Object.values(variables).flatMap((group) => Object.keys(group));
const source = sourceFiles
  .filter((path) => path !== 'protocol/variables.ts')
  .map((path) => repository.read(path))
  .join('\n');
const ourVariable = /\bMOCHI_[A-Z_]+\b/g;

test('each variable of ours that the source or the docs name is declared', () => {
  // `mochi` sets the first for the compiler that it starts, and the second is the start of a name in a pattern.
  const known = [...declared, 'MOCHI_HAND_OFF', 'MOCHI_SWIFT'];
  const named = new Set([source, ...pages.map(readPage)].join('\n').match(ourVariable));
  expect([...named].filter((name) => !known.includes(name))).toEqual([]);
});

test('each declared variable is read', () => {
  const isRead = (name: string) => new RegExp(`\\.${name}\\b|'${name}'|[{,] ${name}[,:]`).test(source);
  expect(declared.filter((name) => !isRead(name))).toEqual([]);
});
