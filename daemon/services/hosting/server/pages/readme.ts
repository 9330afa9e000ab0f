import markdownIt, { type Token } from 'markdown-it';
import { Html, html } from '../../../../core/html/html';

/** HTML in a README is shown as the text that it is. */
const markdown = markdownIt({ html: false, linkify: true });
/** Keeps a README's ids apart from the page's own. */
const idPrefix = 'readme-';

export function renderReadme(path: string, text: string): Html {
  if (!/\.(md|markdown)$/i.test(path)) return html`<pre tabindex="0">${text}</pre>`;
  const tokens = markdown.parse(text, {});
  for (const [position, token] of tokens.entries()) {
    // The package's name is the page's one top heading.
    if (token.type.startsWith('heading_')) token.tag = `h${Math.min(6, Number(token.tag.slice(1)) + 1)}`;
    if (token.type === 'heading_open') token.attrSet('id', idPrefix + slugOf(tokens[position + 1]?.content ?? ''));
    const alignment = /^text-align:(\w+)$/.exec(`${token.attrGet('style')}`)?.[1];
    if (alignment) token.attrs = [['class', alignment]];
    if (token.children) confine(token.children);
  }
  // Code that is wider than the page scrolls, which a keyboard can do only with the focus on it.
  return new Html(markdown.renderer.render(tokens, markdown.options, {}).replaceAll('<pre>', '<pre tabindex="0">'));
}

/** Links and images must lead to the web. The files of a package are not served, so one to those keeps only its text. */
function confine(tokens: Token[]): void {
  let isDropped = false;
  for (const token of tokens) {
    if (token.type === 'link_open') {
      const address = `${token.attrGet('href')}`;
      isDropped = !/^(https?:\/\/|mailto:|#)/i.test(address);
      if (address.startsWith('#')) token.attrSet('href', `#${idPrefix}${address.slice(1)}`);
      else token.attrSet('rel', 'nofollow ugc');
    }
    if (token.type.startsWith('link_')) token.hidden = isDropped;
    if (token.type !== 'image') continue;
    if (/^https:\/\//i.test(`${token.attrGet('src')}`)) token.attrSet('loading', 'lazy');
    else token.type = 'text';
  }
}

function slugOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
}
