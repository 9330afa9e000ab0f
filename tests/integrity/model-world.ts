// The registries of the model test, and what it knows of them with none of the product's code.

import { cpSync } from 'node:fs';
import { satisfies } from 'semver';
import { serveFolder, status } from '../registries/scripted-server';
import type { FolderRegistry } from '../support/folder-registry';
import type { Sandbox } from '../support/sandbox';

export type Ranges = Record<string, string>;
export type Pins = Record<string, string>;

/** Each may depend on those after it. */
export const publicNames = ['web', 'http', 'json', 'text'];
export const privateNames = ['@corp/billing', 'vault', 'ledger'];

export class Dice {
  constructor(private state: number) {}

  below(limit: number) {
    this.state = (this.state * 48271) % 0x7fffffff;
    return Math.floor(this.state / 7) % limit;
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)];
  }

  oneIn(odds: number) {
    return this.below(odds) === 0;
  }
}

interface Release {
  dependencies: Ranges;
  capabilities: string[];
  yanked?: boolean;
}

/** A public registry that can be down, a mirror that lags, and a private registry whose names are all public too. */
export async function startWorld(sandbox: Sandbox, folder: string, dice: Dice) {
  const [open, mirror, corp] = ['open', 'mirror', 'corp'].map((name) => sandbox.newRegistry(`${folder}/${name}`));
  const serve = ({ dir }: FolderRegistry) => serveFolder(dir, { maxAge: 3600 });
  const servers = { open: await serve(open), mirror: await serve(mirror), corp: await serve(corp) };
  const answer = servers.open.otherwise;
  const releases = new Map([...publicNames, ...privateNames].map((name) => [name, new Map<string, Release>()]));

  const write = (name: string, version: string) => {
    const { dependencies, ...rest } = releases.get(name).get(version);
    if (publicNames.includes(name)) return open.add(name, version, { dependencies, ...rest });
    const spelt = Object.entries(dependencies).map(([other, range]) => [
      other,
      publicNames.includes(other) ? { version: range, registry: 'default' } : range,
    ]);
    return corp.add(name, version, { dependencies: Object.fromEntries(spelt), ...rest });
  };

  const world = {
    servers,
    isDown: false,
    versionsOf: (name: string) => [...releases.get(name).keys()],
    release: (name: string, version: string) => releases.get(name).get(version),
    /** Mostly wide, so that most manifests can be solved. */
    someRange: (name: string) => dice.pick(['>=', '>=', '^', '^', '=']) + dice.pick(world.versionsOf(name)),

    async publish(name: string) {
      const [major, minor] = (world.versionsOf(name).at(-1) ?? '1.-1').split('.').map(Number);
      const isFirst = minor < 0;
      const version = !isFirst && dice.oneIn(6) ? `${major + 1}.0.0` : `${major}.${minor + 1}.0`;
      const below =
        name === 'ledger'
          ? []
          : privateNames.includes(name)
            ? ['ledger', 'json']
            : publicNames.slice(publicNames.indexOf(name) + 1);
      const needed = below.filter(() => !dice.oneIn(3));
      const dependencies = Object.fromEntries(
        needed.map((other) => [other, isFirst ? '>=1.0.0' : world.someRange(other)]),
      );
      releases.get(name).set(version, {
        dependencies,
        capabilities: dice.oneIn(4) ? [dice.pick(['clock', 'fs.read', 'net.dial'])] : [],
      });
      await write(name, version);
      if (privateNames.includes(name)) await open.add(name, version.replace(/0$/, '99'));
      return version;
    },
    async yank(name: string, version: string) {
      world.release(name, version).yanked = true;
      await write(name, version);
    },
    syncMirror: () => cpSync(open.dir, mirror.dir, { recursive: true }),
    setDown(isDown: boolean) {
      world.isDown = isDown;
      servers.open.otherwise = isDown ? status(503) : answer;
    },
    /** Whether these versions meet the manifest's ranges, and those of all that the manifest reaches through them. */
    isSolution(manifest: Ranges, pins: Pins) {
      const needs = Object.entries(manifest);
      for (const [name, range] of needs) {
        if (!pins[name] || !satisfies(pins[name], range)) return false;
        needs.push(...Object.entries(world.release(name, pins[name]).dependencies));
      }
      return true;
    },
  };
  for (const name of [...publicNames.toReversed(), ...privateNames.toReversed()]) await world.publish(name);
  world.syncMirror();
  return world;
}

export type World = Awaited<ReturnType<typeof startWorld>>;
