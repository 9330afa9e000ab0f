import type { ComponentChange } from '../../../protocol/audit/sbom';
import { groupBy, sortedUnique } from '../model/collections';
import { type Component, propertyNames, type Sbom, valuesOf } from './sbom';

/** By name. The formats, refs, order and time of the two make no difference. */
export function diffSboms(before: Sbom, after: Sbom): ComponentChange[] {
  const [old, current] = [sideOf(before), sideOf(after)];
  return sortedUnique([...old.byName.keys(), ...current.byName.keys()]).flatMap((name) =>
    pairsOf(old.byName.get(name) ?? [], current.byName.get(name) ?? []).flatMap(([from, to]) => {
      const details =
        from && to ? differences(old.factsOf(from), current.factsOf(to), from.version === to.version) : [];
      if (from && to && from.version === to.version && details.length === 0) return [];
      const requires = to && !from ? valuesOf(to, propertyNames.requires) : [];
      if (requires.length > 0) details.push(`requires ${requires.join(', ')}`);
      return { name, from: from && (from.version ?? ''), to: to && (to.version ?? ''), details };
    }),
  );
}

export function describeChange({ name, from, to, details }: ComponentChange): string {
  const what = from === undefined ? `${to} is missing` : to === undefined ? `${from} should not be there` : from;
  const version = from !== undefined && to !== undefined && from !== to ? [`should be ${to}`] : [];
  return [`${name} ${what}`, [...version, ...details].join('; ')].filter(Boolean).join(': ');
}

/** What a component says, as lists of values by topic. */
type Facts = ReadonlyMap<string, readonly string[]>;

interface Side {
  readonly byName: ReadonlyMap<string, Component[]>;
  factsOf(component: Component): Facts;
}

const topicsByProperty = new Map<string, string>([
  [propertyNames.requires, 'capability'],
  [propertyNames.optional, 'optional capability'],
]);

function sideOf({ root, components }: Sbom): Side {
  const all = [root, ...components];
  const byRef = new Map(all.map((component) => [component.ref, component]));
  const byName = groupBy(all, ({ name }) => name);
  // A dependency's own line says that its version moved, unless there are several to choose from.
  const labelOf = ({ name, version }: Component): string =>
    byName.get(name)?.length === 1 ? name : `${name}@${version}`;
  const factsOf = ({ license, hashes, properties, dependsOn }: Component): Facts => {
    const facts = [
      ...(license === undefined ? [] : [{ topic: 'licence', value: license }]),
      ...hashes.map(({ algorithm, hex }) => ({ topic: `hash ${algorithm}`, value: hex.toLowerCase() })),
      ...properties.map(({ name, value }) => ({
        topic: topicsByProperty.get(name) ?? name.replace(/^mochi:/, ''),
        value,
      })),
      ...dependsOn
        .flatMap((ref) => byRef.get(ref) ?? [])
        .map((other) => ({ topic: 'dependency', value: labelOf(other) })),
    ];
    const byTopic = groupBy(facts, ({ topic }) => topic);
    return new Map(Array.from(byTopic, ([topic, group]) => [topic, group.map(({ value }) => value)]));
  };
  return { byName, factsOf };
}

/** Equal versions go together, and the rest in order. */
function pairsOf(old: readonly Component[], current: readonly Component[]): [Component?, Component?][] {
  const unpaired = new Set(current);
  const pair = (from: Component, fits: (to: Component) => boolean): [Component, Component?] => {
    const to = [...unpaired].find(fits);
    if (to) unpaired.delete(to);
    return [from, to];
  };
  const alike = old.map((from) => pair(from, ({ version }) => version === from.version));
  const pairs = alike.map(([from, to]): [Component, Component?] => (to ? [from, to] : pair(from, () => true)));
  return [...pairs, ...Array.from(unpaired, (to): [undefined, Component] => [undefined, to])];
}

/** Another version has other hashes as a matter of course. */
function differences(old: Facts, current: Facts, isSameVersion: boolean): string[] {
  const topics = sortedUnique([...old.keys(), ...current.keys()]);
  return topics
    .filter((topic) => isSameVersion || !topic.startsWith('hash '))
    .flatMap((topic) => {
      const [was = [], is = []] = [old.get(topic), current.get(topic)];
      const lost = was.filter((value) => !is.includes(value)).join(', ');
      const gained = is.filter((value) => !was.includes(value)).join(', ');
      if (lost && gained) return `${topic} ${lost} -> ${gained}`;
      return lost ? `loses ${topic} ${lost}` : gained ? `gains ${topic} ${gained}` : [];
    });
}
