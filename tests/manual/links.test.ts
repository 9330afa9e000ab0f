import { posix } from 'node:path';
import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';
import { pages, readPage, repository } from './repository';

const markdown = new MarkdownIt();
const tokens = new Map(pages.map((page) => [page, markdown.parse(readPage(page), {})]));

function relativeLinks(page: string) {
  return tokens
    .get(page)
    .flatMap(({ children }) => children ?? [])
    .map((token) => token.attrGet('href') ?? token.attrGet('src'))
    .filter((link) => link !== null && !/^[a-z]+:/.test(link));
}

/** As GitHub makes them from the headings. */
function anchorsOf(page: string) {
  return tokens
    .get(page)
    .filter((_, index, all) => all[index - 1]?.type === 'heading_open')
    .map(({ children }) => children.map(({ content }) => content).join(''))
    .map((title) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\p{N}_ -]/gu, '')
        .replaceAll(' ', '-'),
    );
}

test.each(pages)('every relative link in %s leads somewhere', (page) => {
  const broken = relativeLinks(page).filter((link) => {
    const [path, anchor] = decodeURI(link).split('#');
    const target = path ? posix.join(posix.dirname(page), path) : page;
    if (target.startsWith('../') || !repository.exists(target)) return true;
    return anchor !== undefined && !anchorsOf(target).includes(anchor);
  });
  expect(broken).toEqual([]);
});

test('the README leads to every page', () => {
  const linked = relativeLinks('README.md').map((link) => link.replace(/#.*/, ''));
  expect(pages.filter((page) => page !== 'README.md' && !linked.includes(page))).toEqual([]);
});
