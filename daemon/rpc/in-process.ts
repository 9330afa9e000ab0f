import { Duplex } from 'node:stream';
import { buildId } from '../../protocol/build';
import { daemonFiles, type EmbeddedDaemon } from '../../protocol/daemon/address';
import { absolutePath } from '../core/model/path';
import { openDaemonState } from '../project/daemon-state';
import { RpcServer, type ServerLog } from './server';
import { serviceRoutes } from './service-routes';

/** The daemon's own server on a stream in memory, so that a command without a daemon cannot behave differently. */
export const serveInProcess: EmbeddedDaemon['serveInProcess'] = (home) => {
  const log = logOfBugs(daemonFiles(home).log);
  const daemon = openDaemonState(absolutePath(home), buildId, () => {});
  const routeLoaders = [...serviceRoutes, async () => (await import('../services/doctor/routes')).doctorRoutes()];
  const server = new RpcServer({ daemon, log, routeLoaders, resident: false });
  process.on('unhandledRejection', (err) => log.error({ err }, 'unhandled rejection'));
  const { clientEnd, serverEnd } = streamPair();
  server.serve(serverEnd);
  return {
    stream: clientEnd,
    async close() {
      await new Promise((resolve) =>
        serverEnd.closed ? resolve(undefined) : serverEnd.destroy().on('close', resolve),
      );
      await server.settled();
      await daemon.close();
    },
  };
};

/** Nearly every command has none to record, and so never loads the logger. */
function logOfBugs(path: string): ServerLog {
  return {
    info() {},
    error: (entry, message) => void import('./log').then(({ openLog }) => openLog(path).error(entry, message)),
  };
}

/** The two ends of a connection in memory. */
function streamPair(): { clientEnd: Duplex; serverEnd: Duplex } {
  const endOf = (other: () => Duplex): Duplex =>
    new Duplex({
      allowHalfOpen: false,
      read() {},
      write(chunk, _encoding, done) {
        other().push(chunk);
        done();
      },
      final(done) {
        other().push(null);
        done();
      },
      destroy(error, done) {
        other().push(null);
        done(error);
      },
    });
  const clientEnd: Duplex = endOf(() => serverEnd);
  const serverEnd: Duplex = endOf(() => clientEnd);
  return { clientEnd, serverEnd };
}
