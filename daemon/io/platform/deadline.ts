import { types } from 'node:util';
import { type Context, createContext, Script } from 'node:vm';

const callAction = new Script('action()');
let context: Context | undefined;

/** Runs synchronous code that has no way to be cancelled, and gives false if it had to be cut off. */
export function runWithDeadline(milliseconds: number, action: () => void): boolean {
  context ??= createContext();
  context.action = action;
  try {
    callAction.runInContext(context, { timeout: milliseconds, displayErrors: false });
    return true;
  } catch (error) {
    // The time-out is an error of the other context, so `instanceof` does not know it.
    if (types.isNativeError(error) && 'code' in error && error.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  } finally {
    context.action = undefined;
  }
}
