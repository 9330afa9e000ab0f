// Random histories of a team. `INTEGRITY_STEPS=10000 INTEGRITY_SEED=2` plays more, and others.

import { lt } from 'semver';
import { expect, test } from 'vitest';
import { startSandbox } from '../support/sandbox';
import { type Machine, startMachine } from './model-machine';
import { Dice, privateNames, publicNames, startWorld, type World } from './model-world';
import { askedOf } from './scene';

const steps = Number(process.env.INTEGRITY_STEPS ?? 200);
const seed = Number(process.env.INTEGRITY_SEED ?? 1);
const stepsPerHistory = 200;

/** Something that may write the lock. `frees` are the pins that the user gives up by it. */
interface Command {
  readonly title: string;
  readonly frees?: readonly string[];
  readonly isUnattended?: boolean;
  run(): Promise<{ error?: { code: string; message: string } }>;
}

test('no pin moves and no source changes without a cause', { timeout: 60_000 + steps * 1000 }, async () => {
  await using first = await startSandbox();
  await using second = await startSandbox();
  const tally: Record<string, number> = {};
  for (let history = 0; history * stepsPerHistory < steps; history++) {
    const dice = new Dice(seed * 7919 + history * 104_729);
    const world = await startWorld(first, `world${history}`, dice);
    const machines = [
      await startMachine(first, `a${history}`, world),
      await startMachine(second, `b${history}`, world),
    ];
    for (const machine of machines) {
      machine.declare({ '@corp/billing': '>=1.0.0', web: '>=1.0.0' });
      expect((await machine.call('resolve')).error).toBeUndefined();
    }
    const log: string[] = [];
    for (let step = 0; step < stepsPerHistory; step++) {
      const machine = dice.pick(machines);
      const event = dice.oneIn(2) ? await happen(dice, world, machine, machines) : undefined;
      const command = event ? undefined : commandFor(dice, world, machine);
      log.push(`${machine.name}: ${event ?? command.title}`);
      const where = `seed ${seed}, history ${history}, step ${step}:\n${log.slice(-25).join('\n')}\n`;
      for (const outcome of command ? await runAndCheck(world, machine, command, where) : [])
        tally[outcome] = (tally[outcome] ?? 0) + 1;
    }
    expect(askedOf(world.servers.open) + askedOf(world.servers.mirror)).not.toMatch(/billing|vault|ledger/);
  }
  if (process.env.INTEGRITY_STEPS) console.log(tally);
  // Refusing everything would pass the checks too.
  expect(tally.succeeded).toBeGreaterThan(steps / 8);
  expect(tally['moved a pin']).toBeGreaterThan(steps / 100);
});

/** Something that changes the world around the lock. */
async function happen(dice: Dice, world: World, machine: Machine, machines: Machine[]) {
  const name = dice.pick([...publicNames, ...publicNames, ...privateNames]);
  const roll = dice.below(20);
  if (roll < 8) return `${name} ${await world.publish(name)} is published`;
  if (roll < 9) {
    const version = dice.pick(world.versionsOf(name));
    await world.yank(name, version);
    return `${name} ${version} is yanked`;
  }
  if (roll < 10) {
    world.syncMirror();
    return 'the mirror catches up';
  }
  if (roll < 13) {
    world.setDown(!world.isDown && dice.oneIn(2));
    return `the registry is ${world.isDown ? 'down' : 'up'}`;
  }
  if (roll < 16) {
    machine.configure(
      machine.corp === 'configured' && dice.oneIn(3) ? dice.pick(['absent', 'without its scope']) : 'configured',
    );
    return `corp is ${machine.corp}`;
  }
  const { app } = machines.find((other) => other !== machine);
  machine.app.write({ 'mochi.toml': app.read('mochi.toml'), 'mochi.lock': app.read('mochi.lock') });
  return 'git pull';
}

function commandFor(dice: Dice, world: World, machine: Machine): Command {
  const [ranges, { pins }] = [machine.ranges(), machine.lock()];
  const all = Object.keys(pins);
  const [locked, direct, any] = [dice.pick(all), dice.pick(Object.keys(ranges)), dice.pick([...publicNames, 'vault'])];
  const common = { offline: dice.oneIn(10), acceptCapabilities: true };
  const call = (method: string, params = {}, frees: string[] = []): Command => ({
    title: `${method} ${JSON.stringify(params)}${common.offline ? ' offline' : ''}`,
    frees,
    run: () => machine.call(method, { ...common, ...params }).finally(() => machine.app.remove('vendor')),
  });
  const add = (suffix: string, frees?: string[]) =>
    call('add', { packages: [any + suffix], from: any === 'vault' && !ranges.vault ? 'corp' : undefined }, frees);
  const afterEdit = (command: Command): Command => {
    const { [any]: old, ...others } = ranges;
    const edited = old && dice.oneIn(2) ? others : { ...others, [any]: world.someRange(any) };
    machine.declare(edited);
    // A developer takes back an edit that cannot be locked.
    const run = async () => {
      const result = await command.run();
      if (result.error) machine.declare(ranges);
      return result;
    };
    return { ...command, title: `save ${JSON.stringify(edited)}, ${command.title}`, run };
  };
  const auditFix = (): Command => {
    const advisories = machine.app.at('advisories');
    advisories.write({ 'one.yaml': `id: A-1\npackage: "${locked}"\naffected:\n  - range: "=${pins[locked]}"\n` });
    const command = call('audit/fix', { apply: true, env: { ...machine.env, MOCHI_ADVISORIES: advisories.dir } }, [
      locked,
    ]);
    return { ...command, title: `audit fix of ${locked}${common.offline ? ' offline' : ''}` };
  };
  const relock = () => afterEdit({ title: 'auto-relock', isUnattended: true, run: machine.relock });
  return dice.pick([
    () => call('resolve'),
    () => call('resolve'),
    () => call('resolve', { check: true }),
    () => call('resolve', { refresh: true }, all),
    () => call('update', {}, all),
    () => call('update', { packages: [locked] }, [locked]),
    () => call('update', { packages: [locked] }, [locked]),
    () => call('upgrade', {}, all),
    () => call('upgrade', { packages: [direct] }, [direct]),
    () => add(''),
    () => add('@latest', [any]),
    () => add(`@${world.someRange(any)}`),
    () => call('remove', { packages: [any] }),
    () => afterEdit(call('resolve', { fix: 1 })),
    () => afterEdit(call(dice.pick(['fetch', 'vendor', 'link']))),
    auditFix,
    relock,
    relock,
  ])();
}

/** Gives what came of it, for the tally. */
async function runAndCheck(world: World, machine: Machine, command: Command, where: string) {
  const before = machine.lock();
  const { error } = await command.run();
  const after = machine.lock();
  if (error) {
    expect(after.text, where).toBe(before.text);
    const mayBeRefused = world.isDown || machine.corp !== 'configured' || command.title.includes('offline');
    const expected = mayBeRefused
      ? /SOLVER|LOCK_E0(06|09|12)|INDEX_E00[47]|OFFLINE|CONFIG_E003|BLOB_E00[27]/
      : /SOLVER|LOCK_E00[69]/;
    // `--fix 1` is a mistake where a conflict has no fix.
    if (!error.message.startsWith('there is no fix option'))
      expect(error.code, where + error.message).toMatch(expected);
    return [error.code];
  }

  for (const { name, source } of after.packages)
    expect(source, `${where}the source of ${name}`).toBe(privateNames.includes(name) ? 'registry:corp' : 'registry');
  if (command.isUnattended) {
    const capabilitiesIn = ({ packages }) => packages.flatMap(({ capabilities = [] }) => capabilities);
    const known = capabilitiesSeenBy(machine, capabilitiesIn(before));
    expect([...known], where).toEqual(expect.arrayContaining(capabilitiesIn(after)));
  }

  const ranges = machine.ranges();
  // To leave an advisory or a yank is a reason to move what holds the package there.
  const isShunned = (name: string) =>
    command.frees?.includes(name) &&
    (command.title.startsWith('audit fix') || world.release(name, before.pins[name]).yanked);
  const tolerated = Object.fromEntries(Object.entries(before.pins).filter(([name]) => !isShunned(name)));
  const isForced = (names: string[]) =>
    !world.isSolution(ranges, {
      ...tolerated,
      ...after.pins,
      ...Object.fromEntries(names.map((name) => [name, before.pins[name]])),
    });
  const moved = Object.keys(after.pins).filter((name) => before.pins[name] && before.pins[name] !== after.pins[name]);
  const unasked = moved.filter((name) => !command.frees?.includes(name));
  const report = `${where}${JSON.stringify(before.pins)} became ${JSON.stringify(after.pins)} for ${JSON.stringify(ranges)}`;
  if (!command.frees?.length && before.hash === after.hash) expect(after.text, report).toBe(before.text);
  if (unasked.length > 0) expect(isForced(unasked), report).toBe(true);
  for (const name of moved) {
    const isFreeToGoBack = world.release(name, before.pins[name]).yanked || command.title.startsWith('audit fix');
    const needsCause = unasked.includes(name) || (lt(after.pins[name], before.pins[name]) && !isFreeToGoBack);
    if (needsCause) expect(isForced([name]), `${report}: ${name}`).toBe(true);
  }
  return ['succeeded', ...(moved.length > 0 ? ['moved a pin'] : []), ...(unasked.length > 0 ? ['forced a pin'] : [])];
}

const seenCapabilities = new WeakMap<Machine, Set<string>>();

/** What a relock drops stays known for a while, so that it can be pasted back. */
function capabilitiesSeenBy(machine: Machine, capabilities: string[]) {
  seenCapabilities.set(machine, new Set([...(seenCapabilities.get(machine) ?? []), ...capabilities]));
  return seenCapabilities.get(machine);
}
