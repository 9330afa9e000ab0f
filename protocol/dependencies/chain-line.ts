import type { ChainLink } from './why';

/** From the member down: `app -> web 1.0.0 -> text ^1 (dev)`. The last step has the range that asks for it. */
export function chainLine(chain: readonly ChainLink[]): string {
  const links = chain.toReversed();
  const steps = links.map(({ dependsOn, range, ...link }, index) => {
    const notes = conditionsOf(link);
    const version = links[index + 1]?.version ?? range;
    return [dependsOn, version, notes.length > 0 && `(${notes.join(', ')})`].filter(Boolean).join(' ');
  });
  return [links[0]?.name, ...steps].join(' -> ');
}

/** When a link applies. None if it always does. */
export function conditionsOf({ kind, only = [], when = [] }: Pick<ChainLink, 'kind' | 'only' | 'when'>): string[] {
  return [...(kind === 'normal' ? [] : [kind]), ...only, ...when.map((feature) => `feature ${feature}`)];
}
