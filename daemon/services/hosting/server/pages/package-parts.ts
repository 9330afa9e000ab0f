// The sections of a package's page. A history is its releases, oldest first.

import { type Advisory, affects, isVulnerability, patchedRanges } from '../../../../core/advisories/advisory';
import { type Content, type Html, html, outsideLink } from '../../../../core/html/html';
import { isHighBlast } from '../../../../core/linker/capability-history';
import type { Capability } from '../../../../core/model/capability';
import type { Dependency } from '../../../../core/model/dependency';
import type { PackageName } from '../../../../core/model/name';
import type { PublishedRelease } from '../../../../core/model/release';
import type { LimitedResults } from '../../storage/storage';
import type { PackageAdvisories } from './advisory-cache';
import { counted, day, packageLink } from './layout';

const versionsInSight = 10;

const meanings: Record<Capability, string> = {
  clock: 'Reads the time',
  env: 'Reads environment variables',
  ffi: 'Calls foreign code, which can do anything',
  'fs.read': 'Reads files',
  'fs.write': 'Writes files',
  'net.dial': 'Opens network connections',
  'net.listen': 'Accepts network connections',
  'proc.spawn': 'Starts programs, which can do anything',
  random: 'Draws random numbers',
};

export function versionsPart(
  name: PackageName,
  history: readonly PublishedRelease[],
  shown: PublishedRelease,
  advisories: readonly Advisory[],
): Content {
  const rows = history.map((release, position): Content[] => {
    const { version, published } = release;
    const signerBefore = history[position - 1]?.published.signer;
    const notes = [
      advisories.some((each) => isVulnerability(each) && affects(each, name, version)) && tag('advisory', 'bad'),
      published.deprecation && tag('deprecated', 'warn'),
      signerBefore && signerBefore !== published.signer && tag(published.signer ? 'new signer' : 'unsigned', 'warn'),
      published.yanked && [tag('yanked', 'warn'), published.yankReason, byLine(published.yankedBy)],
    ];
    const label = release === shown ? html`<strong>${version.text}</strong>` : packageLink(name, version.text);
    return [label, [day(published.releasedAt), byLine(published.publishedBy), ' ', notes]];
  });
  const older = rows.reverse().slice(versionsInSight);
  return [
    table(rows.slice(0, versionsInSight)),
    older.length > 0 &&
      html`<details><summary>${counted(older.length, 'older version')}</summary>${table(older)}</details>`,
  ];
}

export function dependenciesPart({ dependencies }: PublishedRelease): Content {
  return dependencies.length === 0
    ? nothing('This version needs no other package.')
    : table(dependencies.map(dependencyRow));
}

export function dependentsPart({ total, first }: LimitedResults<PackageName>): Content {
  if (total === 0) return nothing("No package's latest version depends on this one.");
  const rest =
    total > first.length && html`<li class="soft">and ${(total - first.length).toLocaleString('en')} more</li>`;
  return html`<ul class="inline">${first.map((name) => html`<li>${packageLink(name)}</li>`)}${rest}</ul>`;
}

export function capabilitiesPart(
  name: PackageName,
  history: readonly PublishedRelease[],
  shown: PublishedRelease,
): Content {
  const rows = [
    ...shown.capabilities.map((each) => [html`<code>${each}</code>`, meanings[each]]),
    ...shown.optionalCapabilities.map((each) => [html`<code>${each}</code>`, [meanings[each], ' ', tag('optional')]]),
  ];
  const changes = history.flatMap(({ version, capabilities }, position) => {
    const before = history[position - 1]?.capabilities ?? [];
    const gained = capabilities.filter((each) => !before.includes(each));
    const dropped = before.filter((each) => !capabilities.includes(each));
    const told = [
      ...gained.map((each) => tag(`${position === 0 ? 'needs' : 'adds'} ${each}`, isHighBlast(each) ? 'bad' : 'warn')),
      ...dropped.map((each) => tag(`drops ${each}`)),
    ];
    return told.length > 0 ? [[packageLink(name, version.text), told]] : [];
  });
  return [
    rows.length === 0 ? nothing('This version asks for none.') : table(rows),
    changes.length > 0 && html`<h3>How they changed</h3>${table(changes.reverse())}`,
  ];
}

export function advisoriesPart(
  name: PackageName,
  shown: PublishedRelease,
  { found, feed }: PackageAdvisories,
): Content {
  if (feed === 'absent') return nothing('This registry keeps no advisories.');
  const items = found.map((advisory) => {
    const { id, title, severity, affected, references, isEndOfLife } = advisory;
    const ranges = affected.flatMap((each) => (each.package === name ? each.ranges.map(({ text }) => text) : []));
    const patched = patchedRanges(advisory, name);
    const isHit = affects(advisory, name, shown.version);
    return html`<li><strong>${references[0] ? outsideLink(references[0], id) : id}</strong>
${tag(isVulnerability(advisory) ? severity : 'notice', isHit ? 'bad' : '')}${isEndOfLife && tag('end of life')} ${title}
<p class="soft">Affects ${ranges.join(' or ')}.
${patched.length > 0 && `Fixed in ${patched.join(' or ')}.`} This version is ${isHit ? 'affected' : 'not affected'}.</p></li>`;
  });
  return [
    items.length > 0 && html`<ul class="plain">${items}</ul>`,
    feed === 'damaged' && html`<p class="notice warn">Some advisories cannot be read, so there may be more.</p>`,
    feed === 'whole' && items.length === 0 && nothing('None are known.'),
  ];
}

function dependencyRow({ name, range, origin, kind, optional, condition, only }: Dependency): Content[] {
  const isElsewhere = origin.kind === 'registry' && origin.registry !== undefined;
  const limits = [
    kind !== 'normal' && kind,
    optional && 'optional',
    isElsewhere && 'default registry',
    condition,
    only,
  ];
  const tags = limits.flat().map((limit) => limit && tag(limit));
  return [isElsewhere ? name : packageLink(name), [html`<code>${range.text}</code> `, tags]];
}

function table(rows: readonly (readonly Content[])[]): Html {
  return html`<table class="rows">${rows.map((cells) => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</table>`;
}

function tag(text: string, tone: 'bad' | 'warn' | '' = ''): Html {
  return html`<span class="tag ${tone}">${text}</span> `;
}

function byLine(user: string | undefined): Content {
  return user && html` <span class="soft">by ${user}</span>`;
}

function nothing(text: string): Html {
  return html`<p class="soft">${text}</p>`;
}
