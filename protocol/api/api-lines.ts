import type { BrokenLine } from '../problem';
import type { ApiChange, CallStep } from './api';

/** Such as ``removed function `parse` ``. */
export function apiChangeLine({ kind, what, item, module, reason }: ApiChange): string {
  const noun = what === 'struct' || what === 'union' || what === 'alias' ? 'type' : what;
  return `${kind} ${noun} \`${item}\`${module ? ` in \`${module}\`` : ''}${reason ? `: ${reason}` : ''}`;
}

/** Such as ``breaks 2 lines of your code, first main.mochi:3: `parse` is removed``. */
export function breaksInBrief(breaks: readonly BrokenLine[]): string {
  const lines = new Set(breaks.map(({ file, line }) => `${file.replace(/.*[\\/]/, '')}:${line}`));
  const verb = breaks.every(({ unjudged }) => unjudged) ? 'may break' : 'breaks';
  const extent = lines.size === 1 ? 'your code at' : `${lines.size} lines of your code, first`;
  return `${verb} ${extent} ${[...lines][0]}: ${breaks[0]?.reason}`;
}

export function callStepText({ package: name, item }: CallStep): string {
  return item ? `${item} (${name})` : `top-level code (${name})`;
}
