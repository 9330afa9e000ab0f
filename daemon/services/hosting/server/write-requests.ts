// Reading a write request, and wording its refusal.

import type { FastifyReply, FastifyRequest } from 'fastify';
import * as v from 'valibot';
import { areaOf, type Code } from '../../../../protocol/codes';
import { usageError } from '../../../../protocol/failure';
import { ProblemError } from '../../../../protocol/problem';
import { isPackageName, isWindowsDeviceName, nameRule, type PackageName } from '../../../core/model/name';
import { TooManyRequests } from './authenticate-writes';

export type WriteRequest = FastifyRequest<{ Params: { scope: string; base: string; version?: string } }>;

/** A package, or with the base `-` a scope. */
export function nameIn({ params: { scope, base } }: WriteRequest): string {
  const name = scope === '-' ? base : base === '-' ? `@${scope}` : `@${scope}/${base}`;
  const isValid = (part: string): boolean => !part.startsWith('@') && isPackageName(part) && !isWindowsDeviceName(part);
  const parts = [scope, base].filter((part) => part !== '-');
  if (parts.length > 0 && parts.every(isValid)) return name;
  throw usageError('the address names nothing that can be published', `${nameRule}, and is no device of Windows`);
}

export function packageIn(request: WriteRequest): PackageName {
  const name = nameIn(request);
  if (isPackageName(name)) return name;
  throw usageError(`\`${name}\` is a scope`, 'name a package');
}

export function bodyOf<Schema extends v.GenericSchema>({ body }: WriteRequest, schema: Schema): v.InferOutput<Schema> {
  const checked = v.safeParse(schema, body, { abortEarly: true });
  if (checked.success) return checked.output;
  const [issue] = checked.issues;
  throw usageError(`the request's \`${v.getDotPath(issue) ?? 'body'}\` is malformed`, issue.message.slice(0, 200));
}

const httpStatuses: Partial<Record<Code, number>> = {
  M057_USAGE_E001: 400,
  M057_PUB_E006: 401,
  M057_SIG_E006: 403,
  M057_SIG_E007: 403,
  M057_PUB_E009: 403,
  M057_INDEX_E008: 404,
  M057_PUB_E004: 409,
  M057_PUB_E010: 413,
  M057_BLOB_E004: 413,
  M057_BLOB_E005: 413,
  M057_SIG_E001: 502,
};
/** Any other code of these areas is a fault in the upload. */
const uploadAreas = ['PUB', 'SIG', 'CAP', 'BLOB', 'MANIFEST', 'ADV'];

/** Tells the sender of their own faults. Those of the storage go on to the server's error handler. */
export function refuseWith(reply: FastifyReply, error: unknown): FastifyReply {
  if (!(error instanceof ProblemError)) throw error;
  const { code, message, hint } = error.problem;
  const status = httpStatuses[code] ?? (uploadAreas.includes(areaOf(code)) ? 422 : undefined);
  if (status === undefined) throw error;
  if (error instanceof TooManyRequests) reply.code(429).header('retry-after', error.retryAfterSeconds);
  else reply.code(status);
  return reply.send({ error: { code, message, hint } });
}
