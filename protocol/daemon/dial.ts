import { connect, type Socket } from 'node:net';
import { recordedSocket } from './address';

/** Connects to this build's daemon for the home, if one is listening. */
export function dial(home: string, build?: string): Promise<Socket | undefined> {
  const path = recordedSocket(home, build);
  if (path === undefined) return Promise.resolve(undefined);
  return new Promise((resolve) => {
    const socket = connect(path, () => resolve(socket));
    socket.on('error', () => resolve(undefined));
  });
}
