import type { TreeEdge } from '../../../protocol/dependencies/tree';

/** When an edge applies, in words. Empty if it always does. */
export function qualifiersOf({ kind, only, when }: Omit<TreeEdge, 'id'>): string {
  const features = when && `${when.length === 1 ? 'feature' : 'features'} ${when.join(', ')}`;
  return [kind !== 'normal' && kind, only && `on ${only.join(', ')}`, features].filter(Boolean).join('; ');
}

/** Where a package is from, unless that is the default registry or the workspace. */
export function sourceNote(source: string): string {
  return source === 'registry' || source === 'workspace' ? '' : ` (${source.replace(':', ' ')})`;
}
