import { existsSync } from 'node:fs';
import * as v from 'valibot';
import type { MessageReader, MessageWriter } from 'vscode-jsonrpc/node';
import { configHome } from '../../protocol/environment';
import { usageError } from '../../protocol/failure';
import type { CheckedParamsOf, CommonParams, Method, ResultOf } from '../../protocol/method';
import { warn } from '../../protocol/progress';
import type { Context } from './context';

export interface Transport {
  readonly reader: MessageReader;
  readonly writer: MessageWriter;
}

export interface Route extends RouteOptions {
  readonly name: string;
  /** Checks the params, and gives back the common ones with the operation bound to them all. */
  bind(params: unknown): { common: CommonParams; run(context: Context, transport?: Transport): Promise<object> };
}

/** Loads the routes of one service. */
export type RouteLoader = () => Promise<readonly Route[]>;

export interface RouteOptions {
  /** The work goes on after its result, as a server's does: it can still report, and its signal aborts when the client leaves. */
  readonly lasting?: boolean;
  /** A resident daemon refuses it, so that no credential or open port stays in one. */
  readonly inProcessOnly?: boolean;
}

/** Only a method that changes the stream's protocol takes the `transport`. */
export function route<M extends Method>(
  method: M,
  operation: (
    context: Context,
    params: CheckedParamsOf<M>,
    transport?: Transport,
  ) => Promise<ResultOf<M>> | ResultOf<M>,
  options: RouteOptions = {},
): Route {
  return {
    ...options,
    name: method.name,
    bind(unchecked) {
      const params = check(method, unchecked);
      return {
        common: params as CommonParams,
        async run(context, transport) {
          await warnOfUserConfig(context);
          return operation(context, params, transport);
        },
      };
    },
  };
}

/** Most people have no user config, and then nothing is loaded for it. */
async function warnOfUserConfig(context: Context): Promise<void> {
  const folder = configHome(context.env, context.cwd);
  if (!existsSync(folder)) return;
  for (const warning of (await import('./check-user-config')).userConfigWarnings(folder)) warn(context, warning);
}

function check<M extends Method>(method: M, params: unknown): CheckedParamsOf<M> {
  const checked = v.safeParse(method.params, params, { abortEarly: true });
  if (checked.success) return checked.output;
  const [issue] = checked.issues;
  const key = v.getDotPath(issue);
  // A value of the right type that is out of range is most often a user's, passed on by the command line.
  if (issue.kind === 'validation' && key !== 'cwd')
    throw usageError(`\`${key}\` ${describe(issue)}`, "see the command's `--help`");
  const fault = key === null ? 'expected an object' : `\`${key}\` ${describe(issue)}`;
  throw usageError(
    `invalid params for \`${method.name}\`: ${fault}`,
    'params are an object with an absolute `cwd` and the fields of the method',
  );
}

/** The value is left out, since it may be a secret. */
function describe(issue: v.GenericIssue): string {
  if (issue.input === undefined) return 'is missing';
  return issue.kind === 'schema' ? `must be ${issue.expected}` : `is not valid: ${issue.message}`;
}
