import { readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createMessageConnection, SocketMessageReader, SocketMessageWriter } from 'vscode-jsonrpc/node';
import { buildId } from '../../protocol/build';
import { daemonFiles } from '../../protocol/daemon/address';
import { type DaemonStatus, daemonStatusMethod, daemonStopMethod } from '../../protocol/daemon/daemon';
import { dial } from '../../protocol/daemon/dial';

const retryMs = 2000;

/**
 * Stops the daemons of other builds that were serving the home when this one began, so that no two relock one project.
 * Each is left alone for as long as it has a client: an editor would only start it again, and the two would take turns.
 */
export async function takeOverFromOtherBuilds(home: string): Promise<void> {
  const records = readdirSync(dirname(daemonFiles(home).address)).filter((name) => name.endsWith('.json'));
  const builds = records.map((name) => basename(name, '.json')).filter((build) => build !== buildId);
  await Promise.allSettled(builds.map((build) => stopOnceUnused(home, build)));
}

async function stopOnceUnused(home: string, build: string): Promise<void> {
  for (let firstPid: number | undefined; ; await sleep(retryMs, undefined, { ref: false })) {
    const socket = await dial(home, build);
    if (!socket) return;
    const connection = createMessageConnection(new SocketMessageReader(socket), new SocketMessageWriter(socket));
    connection.onClose(() => connection.dispose());
    connection.listen();
    try {
      const { pid, clients } = await connection.sendRequest<DaemonStatus>(daemonStatusMethod.name, { cwd: home });
      // One that began after this daemon is the one to take over.
      if (pid !== (firstPid ?? pid)) return;
      firstPid = pid;
      if (clients === 0) return void (await connection.sendRequest(daemonStopMethod.name, { cwd: home }));
    } finally {
      socket.destroy();
    }
  }
}
