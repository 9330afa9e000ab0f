import { setMaxListeners } from 'node:events';

/** Stops waiting for work that is shared or cannot be stopped. The work itself goes on. */
export function untilAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, () => reject(signal.reason));
    work.then(resolve, reject).finally(stopListening);
  });
}

/** Calls the listener at once where the signal has fired already. Gives the function that removes it. */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  // One request has hundreds of files under way, which Node would report as a leak.
  setMaxListeners(0, signal);
  if (signal.aborted) listener();
  else signal.addEventListener('abort', listener, { once: true });
  return () => signal.removeEventListener('abort', listener);
}
