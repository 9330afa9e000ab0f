import * as v from 'valibot';
import { ProblemError } from '../../../../protocol/problem';
import {
  type Binding,
  type Ownership,
  ownershipSchema,
  type Registration,
} from '../../../../protocol/publish/publishers';
import type { PackageName } from '../../../core/model/name';
import { bindingOf, isBound, isSameBinding, pinned } from '../../../io/signing/binding';
import type { RegistryStorage } from '../storage/storage';
import type { RegistryWrites } from '../storage/writes';
import { type Actor, checkTokenCovers } from './actor';
import { lookalikeKey, looksLike, rootOf } from './lookalike-names';

export type Role = 'owners' | 'publishers';

const reservedScopes = ['@mochi', '@std'];
const recordSchema = v.pipe(v.string(), v.parseJson(), ownershipSchema);

/** Who may do what to a name, which is a package or a scope with its `@`. What holds for a scope holds for all in it. */
export class Owners {
  constructor(
    private readonly storage: RegistryStorage,
    private readonly writes: RegistryWrites,
    /** Whether anyone may take a free name. */
    private readonly isOpen: boolean,
  ) {}

  /** Those of its scope and its own, where they name anyone. */
  async recordsOf(name: string): Promise<Ownership[]> {
    const records = await Promise.all([...new Set([rootOf(name), name])].map((each) => this.#read(each)));
    return records.filter((record) => record !== undefined).filter(isHeld);
  }

  async holds(actor: Actor, role: Role, name: string): Promise<boolean> {
    checkTokenCovers(actor, name);
    const { claimant } = actor;
    if (!claimant)
      return actor.isAdmin || (await this.recordsOf(name)).some(({ users }) => users?.includes(actor.name));
    const isTheirs = (binding: Binding): boolean => isBound(binding, claimant);
    for (const each of new Set([name, rootOf(name)])) {
      const record = await this.#read(each);
      if (!record?.[role].some(isTheirs)) continue;
      const pin = (binding: Binding): Binding => (isTheirs(binding) ? pinned(binding, claimant) : binding);
      const now = await this.#change(each, (current = record) => ({ ...current, [role]: current[role].map(pin) }));
      if (now[role].some(isTheirs)) return true;
    }
    return false;
  }

  /** A personal token may also start a package within its scopes. */
  async mayPublish(actor: Actor, name: PackageName): Promise<boolean> {
    if (await this.holds(actor, 'publishers', name)) return true;
    if (!actor.token || (await this.storage.indexFile(name))) return false;
    const record = await this.#read(name);
    return !record || !isHeld(record);
  }

  /** Makes the holder of a personal token the owner of a package that they start, unless another was quicker. */
  async claimByPublishing(actor: Actor, name: PackageName): Promise<void> {
    if (!actor.token || (await this.holds(actor, 'publishers', name))) return;
    await this.#change(name, (record = { name, owners: [], publishers: [] }) => {
      if (isHeld(record) && !record.users?.includes(actor.name)) throw notAnOwner(actor, name);
      return { ...record, users: record.users?.length ? record.users : [actor.name] };
    });
  }

  /** For someone who has been found to be an owner. */
  async changeUser(name: string, user: string, remove: boolean): Promise<Ownership[]> {
    if (!remove) await this.reserve(name);
    const scope = name === rootOf(name) ? undefined : await this.#read(rootOf(name));
    await this.#change(name, (record) => {
      if (!record || (remove && !record.users?.includes(user))) {
        throw refusal(
          `\`${user}\` is not among the owners of \`${name}\``,
          `\`mochi pkg owner ls ${name}\` shows them`,
        );
      }
      const others = record.users?.filter((each) => each !== user) ?? [];
      const changed = { ...record, users: remove ? others : [...others, user].sort() };
      if (ownerCount(changed) + (scope ? ownerCount(scope) : 0) === 0) throw lastOwner(name);
      return changed;
    });
    return this.recordsOf(name);
  }

  /** The first to register a free name owns it, and the scope that it is in. */
  async register(actor: Actor, name: string, { binding, asOwner, remove }: Registration): Promise<Ownership[]> {
    const own = actor.claimant && bindingOf(actor.claimant);
    const subject = binding ?? own;
    if (!subject) throw refusal('a static token names nobody to register', 'give `--repo` or `--email`');
    if (!actor.isAdmin && !(await this.holds(actor, 'owners', name))) {
      if (remove) throw notAnOwner(actor, name);
      await this.#claim(actor, rootOf(name));
    }
    if (!remove) await this.reserve(name, own);
    const role = asOwner ? 'owners' : 'publishers';
    const changed = await this.#change(name, (record) => {
      const old = record?.[role].find((each) => isSameBinding(each, subject));
      if (!record || (remove && !old)) {
        throw refusal(`\`${subject.subject}\` is not among the ${role} of \`${name}\``, 'give it as it was registered');
      }
      const others = record[role].filter((each) => each !== old);
      if (remove && asOwner && ownerCount(record) === 1 && name === rootOf(name)) throw lastOwner(name);
      return { ...record, [role]: remove ? others : [...others, { ...old, ...subject }] };
    });
    const scope = name === rootOf(name) ? undefined : await this.#read(rootOf(name));
    return scope ? [scope, changed] : [changed];
  }

  /** Gives a name its record, and so shuts out all that look like it. */
  async reserve(name: string, firstOwner?: Binding): Promise<void> {
    for (const each of new Set([rootOf(name), name])) {
      if (await this.#read(each)) continue;
      await this.#isInUse(each);
      const owners = firstOwner && each === rootOf(name) ? [firstOwner] : [];
      await this.#change(each, (record) => record ?? { name: each, owners, publishers: [] });
    }
  }

  /** Fails as `reserve` would, for a name that looks like one that is taken. */
  async checkFree(name: string): Promise<void> {
    for (const each of new Set([rootOf(name), name])) if (!(await this.#read(each))) await this.#isInUse(each);
  }

  async #claim(actor: Actor, root: string): Promise<void> {
    if (await this.#read(root)) throw notAnOwner(actor, root);
    const hint = 'ask whoever runs the registry to make you its owner';
    if (reservedScopes.some((scope) => lookalikeKey(scope) === lookalikeKey(root))) {
      throw new ProblemError({ code: 'M057_PUB_E009', message: `the scope \`${root}\` is reserved`, hint });
    }
    if (!this.isOpen) throw refusal('on this private registry, only an administrator gives out names', hint);
    if (await this.#isInUse(root)) throw refusal(`\`${root}\` has releases already, and no owner`, hint);
    const owners = actor.claimant ? [bindingOf(actor.claimant)] : [];
    await this.#change(root, (record) => {
      if (record) throw notAnOwner(actor, root);
      return { name: root, owners, publishers: [] };
    });
  }

  /** Releases that were put in the storage by other means have no record, and count all the same. */
  async #isInUse(name: string): Promise<boolean> {
    const likeness = lookalikeKey(name);
    const taken = (await this.storage.names()).flatMap((each) => [each, rootOf(each)]);
    if (taken.includes(name)) return true;
    const alike = taken.find((each) => lookalikeKey(each) === likeness);
    if (alike) throw looksLike(name, alike);
    return false;
  }

  async #read(name: string): Promise<Ownership | undefined> {
    return recordOf(name, await this.writes.ownership(lookalikeKey(name)));
  }

  async #change(name: string, decide: (record: Ownership | undefined) => Ownership): Promise<Ownership> {
    let changed: Ownership = { name, owners: [], publishers: [] };
    await this.writes.changeOwnership(lookalikeKey(name), (text) => {
      changed = decide(recordOf(name, text));
      return JSON.stringify(changed);
    });
    return changed;
  }
}

export function notAnOwner(actor: Actor, name: string): ProblemError {
  const command = actor.token ? `owner add ${actor.name} ${name}` : 'publish register --as-owner';
  return refusal(
    `\`${actor.name}\` is not an owner of \`${name}\``,
    `an owner or an administrator can add you with \`mochi pkg ${command}\``,
  );
}

function ownerCount({ owners, users = [] }: Ownership): number {
  return owners.length + users.length;
}

function isHeld(record: Ownership): boolean {
  return ownerCount(record) + record.publishers.length > 0;
}

function lastOwner(name: string): ProblemError {
  return refusal(
    `\`${name}\` would be left without an owner`,
    `add another first, with \`mochi pkg owner add <USER> ${name}\``,
  );
}

function recordOf(name: string, text: string | undefined): Ownership | undefined {
  const record = text === undefined ? undefined : v.parse(recordSchema, text);
  if (record && record.name !== name) throw looksLike(name, record.name);
  return record;
}

function refusal(message: string, hint: string): ProblemError {
  return new ProblemError({ code: 'M057_SIG_E007', message, hint });
}
