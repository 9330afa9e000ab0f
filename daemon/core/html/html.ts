/** Markup that is safe as it is. Any other value that goes into a page is escaped. */
export class Html {
  constructor(readonly text: string) {}
}

/** `false`, `undefined` and the empty string give nothing, so that `condition && html`...`` works. */
export type Content = Html | string | number | false | undefined | readonly Content[];

/** An attribute's value must stand in double quotes. */
export function html(markup: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(markup.reduce((done, piece, position) => done + textOf(values[position - 1]) + piece));
}

/** For an address that someone else wrote, which could otherwise be `javascript:`. */
export function outsideLink(address: string, label: Content = address.replace(/^https?:\/\/|\/$/g, '')): Html {
  return /^https?:\/\//i.test(address) ? html`<a href="${address}" rel="nofollow ugc">${label}</a>` : html`${label}`;
}

function textOf(content: Content): string {
  if (content === undefined || content === false) return '';
  if (content instanceof Html) return content.text;
  if (typeof content === 'object') return content.map(textOf).join('');
  return `${content}`.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
