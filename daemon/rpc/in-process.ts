import { Duplex } from 'node:stream';
import { daemonFiles, type EmbeddedDaemon } from '../../protocol/address';
import { buildId } from '../../protocol/build';
import { absolutePath } from '../model/path';
import { openServices } from '../operations/services';
import { openLog } from './log';
import { routes } from './routes';
import { processRoutes } from './routes/process';
import { RpcServer } from './server';

/** The daemon's own server on a stream in memory, so that a command without a daemon cannot behave differently. */
export const serveInProcess: EmbeddedDaemon['serveInProcess'] = (home) => {
  const log = openLog(daemonFiles(home).log);
  log.level = 'error';
  const services = openServices(absolutePath(home), buildId, (err) => log.warn({ err }, 'cache fault'));
  const server = new RpcServer({ services, log, routes: [...routes, ...processRoutes()], resident: false });
  process.on('unhandledRejection', (err) => log.error({ err }, 'unhandled rejection'));
  const [stream, serverEnd] = streamPair();
  server.serve(serverEnd);
  return {
    stream,
    async close() {
      await new Promise((resolve) =>
        serverEnd.closed ? resolve(undefined) : serverEnd.destroy().on('close', resolve),
      );
      await server.settled();
      await services.close();
    },
  };
};

function streamPair(): [Duplex, Duplex] {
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
  const left: Duplex = endOf(() => right);
  const right: Duplex = endOf(() => left);
  return [left, right];
}
