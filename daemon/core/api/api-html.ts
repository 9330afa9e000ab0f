// An API as HTML, for `doc` and for a registry's pages.

import type { ApiChange } from '../../../protocol/api/api';
import { apiChangeLine } from '../../../protocol/api/api-lines';
import { type Content, html } from '../html/html';
import { groupBy } from '../model/collections';
import { type Item, type PackageApi, typeIdsIn } from './api';

/** Where a dependency's type is documented, if anywhere. */
export type ForeignAddress = (packageName: string, typeName: string) => string | undefined;

export function anchorOf({ module, item, kind }: Pick<Item, 'module' | 'item' | 'kind'>): string {
  return encodeURIComponent(`${kind}.${module ? `${module}/` : ''}${item}`);
}

export function apiHtml(name: string, { items, unread }: PackageApi, foreignAddress: ForeignAddress): Content {
  const byId = new Map(items.map((item) => [item.id, item]));
  const membersOf = groupBy(items, ({ parent }) => parent as string | undefined);
  const aliases = items.filter(({ kind }) => kind === 'alias');
  const entry = (item: Item): Content => {
    const members = membersOf.get(item.id) ?? [];
    const named = [item, ...members].flatMap(({ shape }) => typeIdsIn(shape).flatMap((id) => byId.get(id) ?? []));
    const addresses = new Map([
      ...[item, ...members].flatMap(({ foreignTypes }) =>
        foreignTypes.flatMap((type) => {
          const address = foreignAddress(type.package, type.name);
          return address ? [[type.name, address] as const] : [];
        }),
      ),
      ...[...aliases, ...named].map((type) => [type.item, `#${anchorOf(type)}`] as const),
    ]);
    return html`<div class="item" id="${anchorOf(item)}"><code class="signature">${linked(item.signature, addresses)}</code>
${item.doc && html`<p class="doc">${withCode(item.doc)}</p>`}${members.map(entry)}</div>`;
  };
  const modules = groupBy(membersOf.get(undefined) ?? [], ({ exported, module }) =>
    exported ? `import "${name}${module ? `/${module}` : ''}"` : '',
  );
  return [
    unread.map(({ file, reason }) => html`<p class="notice warn">${file} is left out: ${reason}</p>`),
    items.length === 0 && html`<p class="soft">It exports nothing.</p>`,
    Array.from(modules, ([heading, inModule]) => [
      html`<h3>${heading ? html`<code>${heading}</code>` : 'Not exported, but reached through the above'}</h3>`,
      inModule.map(entry),
    ]),
  ];
}

export function changesHtml(changes: readonly ApiChange[]): Content {
  const row = (change: ApiChange): Content => {
    const { breaking, unjudged, kind, before, after } = change;
    const [tone, label] = unjudged ? ['warn', 'unjudged'] : breaking ? ['bad', 'breaking'] : ['', 'minor'];
    const signatures = kind === 'changed' && before !== after;
    return html`<li><span class="tag ${tone}">${label}</span> ${withCode(apiChangeLine(change))}
${signatures && html`<div class="soft">was <code>${before}</code><br>now <code>${after}</code></div>`}</li>`;
  };
  return html`<ul class="plain">${changes.map(row)}</ul>`;
}

/** A word before `:` or `(` names a parameter, a field or the item itself, and is no type. */
function linked(signature: string, addresses: ReadonlyMap<string, string>): Content {
  return signature.split(/([\p{L}\p{N}_]+)/u).map((piece, index, pieces) => {
    const address = /^[:(]/.test(pieces[index + 1] ?? '') ? undefined : addresses.get(piece);
    return address ? html`<a href="${address}">${piece}</a>` : piece;
  });
}

/** Backticks are all the markup that a doc comment has. */
function withCode(text: string): Content {
  return text.split(/`([^`\n]+)`/).map((piece, index) => (index % 2 === 1 ? html`<code>${piece}</code>` : piece));
}
