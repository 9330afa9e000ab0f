// Which changes between two releases can stop an importer's code from type-checking.

import type { ApiChange } from '../../../protocol/api/api';
import { at } from '../model/collections';
import { targets } from '../model/target';
import { type Item, type PackageApi, type TypeId, typeIdsIn, withTypeIds } from './api';

export interface Difference extends ApiChange {
  /** In the old release: the item itself, or for an added member its type. */
  readonly subject?: Item;
}

/** The breaking ones first. */
export function diffApi(old: PackageApi, next: PackageApi): Difference[] {
  const changes = [...unreadFiles(old, next), ...changedItems(old, next), ...changedManifest(old, next)];
  return changes.sort((a, b) => Number(b.breaking) - Number(a.breaking));
}

export function withoutSubject({ subject: _, ...change }: Difference): ApiChange {
  return change;
}

function changedItems(old: PackageApi, next: PackageApi): Difference[] {
  const after = new Map(next.items.map((item) => [item.id, item]));
  const rename = hiddenTypeRenamer(old, after);
  const before = new Map(old.items.map((item) => [rename(item.id), item]));
  // The members of a type that is new, gone or of another kind need no mention of their own.
  const hasLastingType = ({ parent }: Item): boolean => {
    const id = parent && rename(parent);
    return id === undefined || before.get(id)?.kind === after.get(id)?.kind;
  };
  const changes: Difference[] = [];

  for (const item of old.items.filter(hasLastingType)) {
    const successor = after.get(rename(item.id));
    const change = { ...labelOf(item), before: item.signature, subject: item };
    const isWithdrawn = item.exported && !item.parent && !successor?.exported;
    // A hidden type is gone once no export leads to it, and that export has its own entry.
    if (isWithdrawn || (!successor && item.parent)) {
      changes.push({ ...change, kind: 'removed', breaking: true, unjudged: next.unread.length > 0 || undefined });
    } else if (successor) {
      const verdict =
        compare({ ...item, shape: rename(item.shape) }, successor) ?? movedDependency(item, successor, old, next);
      if (verdict) changes.push({ ...change, kind: 'changed', after: successor.signature, ...verdict });
    }
  }
  for (const item of next.items) {
    const earlier = before.get(item.id);
    const type = item.parent && before.get(item.parent);
    const isNew = item.parent ? !earlier && hasLastingType(item) : item.exported && !earlier?.exported;
    if (!isNew) continue;
    const reason = type && whyAddingBreaks(item, type);
    changes.push({ ...labelOf(item), kind: 'added', after: item.signature, breaking: !!reason, reason, subject: type });
  }
  return changes;
}

function labelOf({ item, module, kind }: Item): Pick<ApiChange, 'item' | 'module' | 'what'> {
  return { item, module, what: kind };
}

type Verdict = Pick<ApiChange, 'breaking' | 'reason' | 'unjudged'>;

function compare(old: Item, next: Item): Verdict | undefined {
  if (old.kind === 'variable' && next.kind === 'constant')
    return { breaking: true, reason: 'it can no longer be assigned' };
  const becameMutable = old.kind === 'constant' && next.kind === 'variable';
  if (old.kind !== next.kind && !becameMutable) return { breaking: true };
  if (old.shape !== next.shape) {
    if (old.isInferred || next.isInferred) {
      return { breaking: true, unjudged: true, reason: 'its type is inferred, and may have changed: write it down' };
    }
    return { breaking: true, reason: old.signature === next.signature ? 'a type that it names is another' : undefined };
  }
  const gained = next.effects?.find((effect) => !old.effects?.includes(effect));
  if (gained) return { breaking: true, reason: `callers must allow the effect \`${gained}\`` };
  return becameMutable || old.effects?.length !== next.effects?.length ? { breaking: false } : undefined;
}

/** A dependency's type in a signature makes that dependency's major version part of this API. */
function movedDependency(item: Item, successor: Item, old: PackageApi, next: PackageApi): Verdict | undefined {
  const classesOf = ({ foreignTypes }: Item, { dependencyClasses }: PackageApi, typeName: string): string[] =>
    foreignTypes.flatMap((type) =>
      type.name === typeName ? `${type.package} ${dependencyClasses.get(type.package)}` : [],
    );
  const moved = item.foreignTypes.find(({ name }) => {
    const [before, after] = [classesOf(item, old, name), classesOf(successor, next, name)];
    return (
      !before.every((each) => after.includes(each)) &&
      !(after.length > 0 && after.every((each) => before.includes(each)))
    );
  });
  return (
    moved && {
      breaking: true,
      reason: `its type \`${moved.name}\` comes from another package, or another major version of it`,
    }
  );
}

function whyAddingBreaks({ kind }: Item, type: Item): string | undefined {
  if (kind === 'variant') return `a \`match\` on \`${type.item}\` must now cover it`;
  return kind === 'field' && type.exported ? `a literal of \`${type.item}\` must now give it` : undefined;
}

/** Importers cannot write the name of a type that is not exported, so it is known by where it turns up. */
function hiddenTypeRenamer(old: PackageApi, after: ReadonlyMap<string, Item>): (text: string) => string {
  const lost = new Set(old.items.flatMap(({ id, exported }) => (exported || after.has(id) ? [] : id)));
  const successors = new Map<TypeId, TypeId>();
  const rename = (text: string): string => withTypeIds(text, (id) => successors.get(id) ?? id);
  // A hidden type is listed after the first item that leads to it, so one pass follows a chain of them.
  for (const { id, shape } of old.items) {
    const [were, are] = [typeIdsIn(shape), typeIdsIn(after.get(rename(id))?.shape ?? '')];
    if (were.length !== are.length) continue;
    for (const [index, type] of were.entries()) {
      if (lost.has(type) && !successors.has(type)) successors.set(type, at(are, index));
    }
  }
  return rename;
}

function unreadFiles(old: PackageApi, next: PackageApi): Difference[] {
  const reasons = new Map([...old.unread, ...next.unread].map(({ file, reason }) => [file, reason]));
  return Array.from(reasons, ([item, reason]) => ({
    item,
    what: 'file',
    kind: 'changed',
    breaking: true,
    unjudged: true,
    reason: `it cannot be read: ${reason}`,
  }));
}

function changedManifest(old: PackageApi, next: PackageApi): Difference[] {
  const differences = (
    what: ApiChange['what'],
    before: readonly string[],
    after: readonly string[],
    breaks?: 'added' | 'removed',
  ): Difference[] => {
    const change = (kind: 'added' | 'removed') => (item: string) => ({ item, what, kind, breaking: kind === breaks });
    return [
      ...before.filter((item) => !after.includes(item)).map(change('removed')),
      ...after.filter((item) => !before.includes(item)).map(change('added')),
    ];
  };
  const supported = (api: PackageApi): string[] => (api.targets ?? targets).filter((target) => target !== 'vm3');
  const lostDefault = old.features
    .get('default')
    ?.find((entry) => next.features.get('default')?.includes(entry) === false);
  const reason = `it no longer has \`${lostDefault}\``;
  return [
    ...differences('capability', old.capabilities, next.capabilities, 'added'),
    ...differences('optional capability', old.optionalCapabilities, next.optionalCapabilities),
    ...differences('feature', [...old.features.keys()], [...next.features.keys()], 'removed'),
    ...(lostDefault ? [{ item: 'default', what: 'feature', kind: 'changed', breaking: true, reason } as const] : []),
    ...differences('target', supported(old), supported(next), 'removed'),
  ];
}
