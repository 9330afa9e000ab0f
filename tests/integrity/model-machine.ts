import { once } from 'node:events';
import { connect } from 'node:net';
import { parse } from 'smol-toml';
import { createMessageConnection, SocketMessageReader, SocketMessageWriter } from 'vscode-jsonrpc/node';
import type { Sandbox } from '../support/sandbox';
import type { Pins, Ranges, World } from './model-world';
import { alternate, userOf } from './scene';

export type CorpSetting = 'configured' | 'without its scope' | 'absent';

/** A developer's machine in the model test: a daemon with its own caches, user config and a clone of the project. */
export async function startMachine(sandbox: Sandbox, name: string, { servers }: World) {
  const user = await userOf(sandbox, name, { MOCHI_REGISTRY: servers.open.url });
  const app = sandbox.folder(`${name}-app`);
  app.write({ 'src/main.mochi': 'print(1)\n' });
  const { socket } = await user.must(app, 'daemon/status');

  const machine = {
    name,
    app,
    corp: 'configured' as CorpSetting,
    call: (method: string, params = {}) => user.call(app, method, params),
    env: user.env,
    configure(corp: CorpSetting) {
      machine.corp = corp;
      const scopes = corp === 'configured' ? ['@corp'] : [];
      user.configure(
        alternate('nearby', servers.mirror.url),
        corp === 'absent' ? '' : alternate('corp', servers.corp.url, scopes),
      );
    },
    ranges(): Ranges {
      const entries = Object.entries(parse(app.read('mochi.toml')).dependencies ?? {});
      return Object.fromEntries(entries.map(([key, entry]) => [key, entry.version ?? entry]));
    },
    declare(ranges: Ranges) {
      const entries = Object.entries(ranges).map(([key, version]) => [
        key,
        key === 'vault' ? { version, registry: 'corp' } : version,
      ]);
      app.declare({ dependencies: Object.fromEntries(entries) });
    },
    lock() {
      const text = app.read('mochi.lock');
      const { package: all, manifest_hash: hash } = parse(text);
      const packages = all.filter(({ source }) => source !== 'workspace');
      const pins: Pins = Object.fromEntries(packages.map((locked) => [locked.name, locked.version]));
      return { text, hash, packages, pins };
    },
    /** Lets auto-relock see the manifest, and switches it off again, so that no step overlaps the next. */
    async relock() {
      const stream = connect(socket);
      await once(stream, 'connect');
      const connection = createMessageConnection(new SocketMessageReader(stream), new SocketMessageWriter(stream));
      const ending = new Promise((resolve) =>
        connection.onUnhandledProgress(
          ({ value: { event } }) => ['done', 'failed'].includes(event?.kind) && resolve(event),
        ),
      );
      connection.listen();
      await connection.sendRequest('watch', {
        cwd: app.dir,
        env: { ...user.env, MOCHI_AUTO_RELOCK: '1' },
        progressToken: 1,
      });
      const { problem } = await ending;
      await machine.call('remove', { packages: ['absent'] });
      connection.dispose();
      stream.destroy();
      return { error: problem };
    },
  };
  machine.configure('configured');
  return machine;
}

export type Machine = Awaited<ReturnType<typeof startMachine>>;
