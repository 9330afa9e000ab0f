import { affects, isVulnerability } from '../../../../core/advisories/advisory';
import { type Content, type Html, html, outsideLink } from '../../../../core/html/html';
import type { PackageName } from '../../../../core/model/name';
import type { PackageIndex, PublishedRelease } from '../../../../core/model/release';
import { newestOf } from '../../../../core/model/release';
import { compareVersions } from '../../../../core/model/version';
import type { LimitedResults, PackedManifest } from '../../storage/storage';
import type { PackageAdvisories } from './advisory-cache';
import type { ApiPart } from './api-part';
import { day, type Page, packageLink, searchAddress } from './layout';
import { advisoriesPart, capabilitiesPart, dependenciesPart, dependentsPart, versionsPart } from './package-parts';

export interface PackageFacts {
  readonly index: PackageIndex;
  /** The one that the page is about. */
  readonly release: PublishedRelease;
  readonly about: PackedManifest['about'] | undefined;
  readonly readme: Html | undefined;
  readonly api: ApiPart;
  readonly dependents: LimitedResults<PackageName>;
  readonly advisories: PackageAdvisories;
}

export function packagePage(facts: PackageFacts): Page {
  const { index, release, about, readme, api, dependents, advisories } = facts;
  const history = index.releases.toSorted((a, b) => compareVersions(a.version, b.version));
  const sections: [title: string, count: number, content: Content][] = [
    ['API', api.count, api.content],
    ['Versions', history.length, versionsPart(index.name, history, release, advisories.found)],
    ['Dependencies', release.dependencies.length, dependenciesPart(release)],
    ['Dependents', dependents.total, dependentsPart(dependents)],
    ['Capabilities', release.capabilities.length, capabilitiesPart(index.name, history, release)],
    ['Advisories', advisories.found.length, advisoriesPart(index.name, release, advisories)],
  ];
  const body = html`<h1>${index.name} <small>${release.version.text}</small></h1>
${about?.description && html`<p>${about.description}</p>`}
${notices(facts)}
<div class="add"><code>${addCommand(facts)}</code><button type="button" aria-live="polite" hidden>Copy</button></div>
<nav aria-label="On this page"><ul class="inline">
${sections.map(([title, count]) => html`<li><a href="#${title.toLowerCase()}">${title}</a> <span class="soft">${count.toLocaleString('en')}</span></li>`)}
<li><a href="#details">Details</a></li>
</ul></nav>
<div class="columns"><div>
<section id="readme" aria-label="README">${readme ?? html`<p class="soft">This version has no README.</p>`}</section>
${sections.map(([title, , content]) => html`<section id="${title.toLowerCase()}"><h2>${title}</h2>${content}</section>`)}
</div>
<aside id="details"><h2>Details</h2><dl>${details(facts)}</dl></aside>
</div>`;
  return { title: `${index.name} ${release.version.text}`, body };
}

/** Only `=` asks for exactly this version, and only that may choose a yanked one. */
function addCommand({ index, release }: PackageFacts): string {
  const isDefault = release === newestOf(index.releases) && !release.version.isPrerelease;
  return `mochi pkg add ${index.name}${isDefault ? '' : `@=${release.version.text}`}`;
}

function notices({ index, release, advisories }: PackageFacts): Content {
  const { yanked, yankReason, yankedBy, deprecation } = release.published;
  const latest = newestOf(index.releases);
  const hits = advisories.found.filter((each) => isVulnerability(each) && affects(each, index.name, release.version));
  const warning = hits.length === 1 ? 'an advisory' : `${hits.length} advisories`;
  return [
    yanked &&
      html`<p class="notice warn">This version is yanked${yankedBy && ` by ${yankedBy}`}${yankReason ? `: ${yankReason}` : '.'}</p>`,
    deprecation &&
      html`<p class="notice warn">This version is deprecated${deprecation.successor && [' in favour of ', packageLink(deprecation.successor)]}${deprecation.message ? `: ${deprecation.message}` : '.'}</p>`,
    hits.length > 0 &&
      html`<p class="notice bad">This version is affected by <a href="#advisories">${warning}</a>.</p>`,
    latest &&
      latest !== release &&
      html`<p class="notice">The latest version is ${packageLink(index.name, latest.version.text)}.</p>`,
  ];
}

function details({ release, about }: PackageFacts): Content {
  const { releasedAt, signer, publishedBy, blake3 } = release.published;
  const keywords = about?.keywords.map((word, position) => [
    position > 0 && ', ',
    html`<a href="${searchAddress(word)}">${word}</a>`,
  ]);
  const rows: [string, Content][] = [
    ['Released', day(releasedAt)],
    ['Published by', publishedBy],
    ['Signed by', signer?.split(' ').map((part) => html`<div>${part}</div>`) ?? 'Nobody: this version is unsigned'],
    ['License', release.license],
    ['Repository', about?.repository && outsideLink(about.repository)],
    ['Homepage', about?.homepage && outsideLink(about.homepage)],
    ['Authors', about?.authors.join(', ')],
    ['Keywords', keywords?.length ? keywords : undefined],
    ['Mochi', release.compiler?.text ?? 'Any version'],
    ['Targets', release.targets?.join(', ') ?? 'All'],
    ['Features', [...release.features.keys()].join(', ')],
    ['BLAKE3', html`<code>${blake3}</code>`],
  ];
  return rows.map(([term, value]) => value && html`<dt>${term}</dt><dd>${value}</dd>`);
}
