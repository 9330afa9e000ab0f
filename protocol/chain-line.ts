import type { ChainLink } from './methods/why';

/** From the member down: `app -> web 1.0.0 -> text ^1 (dev)`. The last step has the range that asks for it. */
export function chainLine(chain: readonly ChainLink[]): string {
  const links = chain.toReversed();
  const steps = links.map(({ dependsOn, range, kind, only = [], when = [] }, index) => {
    const notes = [...(kind === 'normal' ? [] : [kind]), ...only, ...when.map((feature) => `feature ${feature}`)];
    const version = links[index + 1]?.version ?? range;
    return [dependsOn, version, notes.length > 0 && `(${notes.join(', ')})`].filter(Boolean).join(' ');
  });
  return [links[0]?.name, ...steps].join(' -> ');
}
