import { Duplex } from 'node:stream';

/** The two ends of a connection in memory. */
export function streamPair(): { clientEnd: Duplex; serverEnd: Duplex } {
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
