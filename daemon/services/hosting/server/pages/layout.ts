// What all pages have in common. Each is one reply: it loads no style, font or script, and works without script.

import { type Content, Html, html } from '../../../../core/html/html';
import { cspHashOf } from '../../../../core/html/policy';
import { style } from '../../../../core/html/style';
import { timestampOf } from '../../../../io/registry/index-line';

export interface Page {
  readonly title: string;
  readonly body: Content;
  /** What stands in the search box. */
  readonly query?: string;
}

const script = `
const copy = document.querySelector('.add button');
if (copy && navigator.clipboard) {
  copy.hidden = false;
  copy.onclick = async () => {
    await navigator.clipboard.writeText(copy.previousElementSibling.textContent);
    copy.textContent = 'Copied';
    setTimeout(() => (copy.textContent = 'Copy'), 2000);
  };
}
addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.ctrlKey || event.metaKey || event.target.matches('input')) return;
  event.preventDefault();
  document.querySelector('input').focus();
});
`;

/** Should escaping ever fail, the browser still runs no script and applies no style but these two. */
export const contentSecurityPolicy = [
  "default-src 'none'",
  `script-src ${cspHashOf(script)}`,
  `style-src ${cspHashOf(style)}`,
  'img-src https: data:',
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ');

export function renderPage({ title, body, query }: Page): string {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · Mochi packages</title>
<link rel="icon" href="data:,">
<style>${new Html(style)}</style>
</head>
<body>
<a class="skip" href="#content">Skip to the content</a>
<header><div>
<a class="home" href="/">Mochi packages</a>
<form action="/search" role="search">
<input type="search" name="q" value="${query}" maxlength="256" aria-label="Search packages" aria-keyshortcuts="/"
 placeholder="Search packages" autocapitalize="none" spellcheck="false">
<button>Search</button>
</form>
</div></header>
<main id="content" tabindex="-1">${body}</main>
<script>${new Html(script)}</script>
</body>
</html>
`.text;
}

export function packageLink(name: string, version?: string): Html {
  return html`<a href="/packages/${name}${version && `@${encodeURIComponent(version)}`}">${version ?? name}</a>`;
}

export function searchAddress(query: string): string {
  return `/search?${new URLSearchParams({ q: query })}`;
}

export function day(milliseconds: number | undefined): Content {
  const timestamp = milliseconds !== undefined && timestampOf(milliseconds);
  return timestamp && html`<time datetime="${timestamp}">${timestamp.slice(0, 10)}</time>`;
}

export function counted(number: number, noun: string): string {
  return `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
}
