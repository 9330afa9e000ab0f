import { compareText } from '../model/collections';
import { splitSpecifier } from '../model/name';
import { compareVersions, parseVersion } from '../model/version';
import type { Edge, LockedPackage } from './lock';

export function comparePackages(a: LockedPackage, b: LockedPackage): number {
  return compareText(a.name, b.name) || compareVersions(a.version, b.version) || compareText(a.source, b.source);
}

export function compareEdges(a: Edge, b: Edge): number {
  const qualifiers = ({ kind, only, when, features }: Edge): string =>
    `${kind === 'normal' ? '' : kind} ${only} ${when} ${features}`;
  return compareIds(a.id, b.id) || compareText(qualifiers(a), qualifiers(b));
}

function compareIds(a: string, b: string): number {
  const [first, second] = [splitSpecifier(a), splitSpecifier(b)];
  if (first.name !== second.name) return compareText(first.name, second.name);
  const [left, right] = [parseVersion(first.rest ?? ''), parseVersion(second.rest ?? '')];
  return left && right ? compareVersions(left, right) : 0;
}
