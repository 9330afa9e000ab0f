import { mostSearchHits, type SearchHit } from '../../../../../protocol/registries/search';
import { type Content, type Html, html } from '../../../../core/html/html';
import type { LimitedResults, Summary } from '../../storage/storage';
import { counted, day, type Page, packageLink, searchAddress } from './layout';

type Listed = Pick<SearchHit, 'name' | 'version' | 'description'> & Pick<Summary, 'releasedAt'>;

const longestDescription = 240;

export function homePage({ total, first }: LimitedResults<Summary>): Page {
  const list =
    total === 0
      ? html`<p>Nothing is published yet. Run <code>mochi pkg publish</code> in a package to change that.</p>`
      : html`<h2>Latest releases</h2>${packageList(first)}`;
  return { title: 'Home', body: html`<h1>${counted(total, 'package')} for Mochi</h1>${list}` };
}

/** `hits` has one more than `limit` where there are more to be had. */
export function searchPage(query: string, hits: readonly SearchHit[], limit: number): Page {
  const all = `${searchAddress(query)}&all=1`;
  const body = html`<h1>${hits.length === 0 ? 'No packages' : 'Packages'} for “${query}”</h1>
${hits.length === 0 && html`<p>Every word must be like a package's name, or in its keywords or description. Try fewer.</p>`}
${packageList(hits.slice(0, limit))}
${hits.length > limit && html`<p class="notice"><a href="${all}">Show more</a></p>`}
${hits.length === mostSearchHits && html`<p class="notice">These are the best ${mostSearchHits}. Add a word to narrow them down.</p>`}`;
  return { title: query, query, body };
}

export function missingPage(wanted: string, alike: readonly SearchHit[]): Page {
  const body = html`<h1>There is no “${wanted}” here</h1>
${alike.length > 0 ? html`<h2>Perhaps one of these</h2>${packageList(alike)}` : html`<p>Check the spelling, or search for it.</p>`}`;
  return { title: 'Not found', body };
}

export function failurePage(message: string): Page {
  return {
    title: 'Unavailable',
    body: html`<h1>This page cannot be shown</h1><p>${message.charAt(0).toUpperCase()}${message.slice(1)}.</p>`,
  };
}

function packageList(packages: readonly Listed[]): Content {
  return packages.length > 0 && html`<ol class="packages">${packages.map(packageItem)}</ol>`;
}

function packageItem({ name, version, description = '', releasedAt }: Listed): Html {
  const short = description.length > longestDescription ? `${description.slice(0, longestDescription)}…` : description;
  return html`<li>${packageLink(name)} <span class="soft">${version}${releasedAt !== undefined && [' · ', day(releasedAt)]}</span>
${short && html`<p>${short}</p>`}</li>`;
}
