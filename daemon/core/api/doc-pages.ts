// The pages of `doc`. They are opened as files, so each holds all that it needs, and the first holds the search.

import { type Content, Html, html } from '../html/html';
import { cspHashOf } from '../html/policy';
import { style } from '../html/style';
import type { PackageApi } from './api';
import { anchorOf, apiHtml } from './api-html';

export interface DocumentedPackage {
  readonly name: string;
  readonly version: string;
  readonly isMember: boolean;
  readonly api: PackageApi;
  /** Each as `name@version`. */
  readonly dependencies: readonly string[];
}

export const docIndexName = 'index.html';

/** By file name. */
export function docPages(packages: readonly DocumentedPackage[]): Map<string, string> {
  const byId = new Map(packages.map((each) => [`${each.name}@${each.version}`, each]));
  const pages = packages.map((each) => {
    const dependencies = each.dependencies.flatMap((id) => byId.get(id) ?? []);
    return [fileNameOf(each), packagePage(each, dependencies)] as const;
  });
  return new Map([[docIndexName, indexPage(packages)], ...pages]);
}

function fileNameOf({ name, version }: DocumentedPackage): string {
  return `${name.replace('/', '+')}@${version}.html`;
}

function packagePage(documented: DocumentedPackage, dependencies: readonly DocumentedPackage[]): string {
  const { name, version, api } = documented;
  const foreignAddress = (packageName: string, typeName: string): string | undefined => {
    const dependency = dependencies.find((each) => each.name === packageName);
    const type = dependency?.api.items.find(({ item, exported }) => exported && item === typeName);
    return dependency && type && `${addressOf(dependency)}#${anchorOf(type)}`;
  };
  const contents = api.items.filter(({ parent }) => !parent);
  return page(
    `${name} ${version}`,
    html`<h1>${name} <small>${version}</small></h1>
<nav aria-label="On this page"><ul class="inline">
${contents.map((item) => html`<li><a href="#${anchorOf(item)}">${item.item}</a></li>`)}
</ul></nav>
<h2>API</h2>${apiHtml(name, api, foreignAddress)}
${packageList('Dependencies', dependencies)}`,
  );
}

function indexPage(packages: readonly DocumentedPackage[]): string {
  const rows = packages.flatMap((each) =>
    each.api.items.map((item) => [
      item.item,
      each.name,
      `${addressOf(each)}#${anchorOf(item)}`,
      item.signature,
      item.doc ?? '',
    ]),
  );
  const [members, others] = [packages.filter(({ isMember }) => isMember), packages.filter(({ isMember }) => !isMember)];
  return page(
    'Documentation',
    html`<h1>Documentation</h1>
<section id="results" hidden><h2 aria-live="polite"></h2><ul class="packages"></ul></section>
${packageList('This project', members)}${packageList('Dependencies', others)}
<script type="application/json" id="items">${new Html(JSON.stringify(rows).replaceAll('<', '\\u003c'))}</script>
<script>${new Html(searchScript)}</script>`,
  );
}

function packageList(title: string, packages: readonly DocumentedPackage[]): Content {
  const row = (each: DocumentedPackage): Content =>
    html`<li><a href="${addressOf(each)}">${each.name}</a> <span class="soft">${each.version}</span></li>`;
  return packages.length > 0 && html`<h2>${title}</h2><ul class="packages">${packages.map(row)}</ul>`;
}

function addressOf(documented: DocumentedPackage): string {
  return encodeURIComponent(fileNameOf(documented));
}

const searchScript = `
const items = JSON.parse(document.getElementById('items').textContent);
const [box, results] = [document.querySelector('input'), document.getElementById('results')];
const element = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};
function search() {
  const words = box.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const rank = ([name]) => (name.toLowerCase() === words[0] ? 0 : name.toLowerCase().includes(words[0]) ? 1 : 2);
  const hits = items
    .filter(([name, owner, , signature, doc]) => words.every((word) => [name, owner, signature, doc].join(' ').toLowerCase().includes(word)))
    .sort((a, b) => rank(a) - rank(b));
  results.hidden = words.length === 0;
  results.firstChild.textContent = hits.length + (hits.length === 1 ? ' result' : ' results');
  results.lastChild.replaceChildren(...hits.slice(0, 100).map(([name, owner, href, signature, doc]) =>
    element('li', {}, element('a', { href }, name), element('span', { className: 'soft' }, owner),
      element('p', {}, element('code', {}, signature)), element('p', { className: 'soft' }, doc.split('\\n')[0]))));
}
box.value = new URLSearchParams(location.search).get('q') ?? '';
box.oninput = search;
search();
`;

function page(title: string, body: Content): string {
  const policy = `default-src 'none'; script-src ${cspHashOf(searchScript)}; style-src ${cspHashOf(style)}; base-uri 'none'`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Html(style)}</style>
</head>
<body>
<header><div>
<a class="home" href="${docIndexName}">All packages</a>
<form action="${docIndexName}" role="search">
<input type="search" name="q" aria-label="Search every API" placeholder="Search every API" autocapitalize="none" spellcheck="false">
<button>Search</button>
</form>
</div></header>
<main>${body}</main>
</body>
</html>
`.text;
}
