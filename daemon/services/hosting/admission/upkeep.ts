import { didYouMean } from '../../../../protocol/nearest';
import { ProblemError } from '../../../../protocol/problem';
import type { Ownership, Yank } from '../../../../protocol/publish/publishers';
import type { DeprecationChange, FiledAdvisory, OwnerChange } from '../../../../protocol/publish/upkeep';
import { sortedUnique } from '../../../core/model/collections';
import type { PackageName } from '../../../core/model/name';
import type { RegistryStorage } from '../storage/storage';
import type { TokenStore } from '../storage/tokens';
import type { RegistryWrites } from '../storage/writes';
import { type Actor, checkTokenCovers } from './actor';
import { notAnOwner, type Owners } from './owners';
import { deprecationChanges, yankChanges } from './release-rules';

/** Every change to a registry but a publish, whether it comes through a server or is made straight to a folder. */
export class Upkeep {
  constructor(
    private readonly data: { storage: RegistryStorage; writes: RegistryWrites; tokens: TokenStore },
    readonly owners: Owners,
  ) {}

  /** False where it was so already. */
  async yank(actor: Actor, name: PackageName, version: string, yank: Yank): Promise<boolean> {
    await this.checkMaintainer(actor, name);
    const changes = await this.data.writes.changeIndex(name, (lines) =>
      yankChanges(name, lines, version, yank, actor.name),
    );
    return changes.length > 0;
  }

  /** Gives the versions that changed. */
  async deprecate(actor: Actor, name: PackageName, deprecation: DeprecationChange): Promise<string[]> {
    await this.checkMaintainer(actor, name);
    const changes = await this.data.writes.changeIndex(name, (lines) => deprecationChanges(name, lines, deprecation));
    return changes.map(({ line }) => line.v);
  }

  /** Whoever replaces an advisory must also maintain what the old one was about, or they could take it back. */
  async addAdvisory(actor: Actor, text: string, { dryRun = false } = {}): Promise<FiledAdvisory> {
    const { checkAdvisory, listAdvisory, storedAdvisory } = await import('./advisories');
    const { storage, writes } = this.data;
    const checked = await checkAdvisory(text, 'advisory', (name) => storage.index(name));
    const old = await storedAdvisory(storage, checked);
    for (const name of new Set([...checked.packages, ...old.packages])) await this.checkMaintainer(actor, name);
    if (old.outcome !== 'unchanged' && !dryRun) {
      await writes.putAdvisory(checked.path, checked.bytes, (index) => listAdvisory(index, checked));
    }
    return { id: checked.id, outcome: old.outcome, affects: checked.affects };
  }

  async changeOwner(actor: Actor, name: string, { owner, remove }: OwnerChange): Promise<Ownership[]> {
    if (owner.includes('@')) {
      return this.owners.register(actor, name, {
        binding: { provider: 'browser', subject: owner },
        asOwner: true,
        remove,
      });
    }
    checkTokenCovers(actor, name);
    if (!actor.isAdmin && !(await this.owners.holds(actor, 'owners', name))) throw notAnOwner(actor, name);
    if (!remove) await this.#checkUser(owner);
    return this.owners.changeUser(name, owner, remove);
  }

  async checkMaintainer(actor: Actor, name: string): Promise<void> {
    const { owners } = this;
    if (actor.isAdmin || (await owners.holds(actor, 'owners', name))) return;
    if (!(await owners.holds(actor, 'publishers', name))) throw notAnOwner(actor, name);
  }

  /** A misspelt name would make an owner of whoever gets it later. */
  async #checkUser(user: string): Promise<void> {
    const users = sortedUnique((await this.data.tokens.all()).map((token) => token.user));
    if (users.includes(user)) return;
    const create = `whoever runs it adds one with \`mochi pkg registry token create ${user}\``;
    const hint = didYouMean(user, users, `give an e-mail address or a user; ${create}`);
    throw new ProblemError({ code: 'M057_SIG_E007', message: `the registry has no user \`${user}\``, hint });
  }
}
