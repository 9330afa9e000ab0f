import { once } from 'node:events';
import type { FastifyReply } from 'fastify';
import { digestOf } from '../../../io/registry/index-file';
import type { StoredFile } from '../storage/storage';

export interface Representation {
  readonly type: string;
  readonly cacheControl: string;
  /** Without its quotes. By default it follows from the content. */
  readonly etag?: string;
  readonly modifiedAt?: Date;
}

/** Formatting a date is the dearest step in serving a cached index file. */
const httpDates = new WeakMap<Date, string>();

export function sendBytes(reply: FastifyReply, bytes: Buffer, representation: Representation): FastifyReply {
  const tagged = representation.etag ? representation : { ...representation, etag: digestOf(bytes) };
  return isUnchanged(reply, tagged) ? reply.code(304).send() : reply.send(bytes);
}

export async function sendFile(
  reply: FastifyReply,
  file: StoredFile,
  representation: Representation,
): Promise<FastifyReply> {
  const unchanged = isUnchanged(reply, { etag: file.revision, modifiedAt: file.modifiedAt, ...representation });
  if (!unchanged) reply.header('content-length', file.size);
  if (!unchanged && reply.request.method === 'GET' && file.size > 0) {
    const stream = file.stream();
    // Until the first bytes are here, a failure can still be answered with its own status.
    await once(stream, 'readable');
    return reply.send(stream);
  }
  await file.close();
  return reply.code(unchanged ? 304 : 200).send();
}

/** Sets the headers that describe the content, and says whether the client has it already. */
function isUnchanged(reply: FastifyReply, { type, cacheControl, etag, modifiedAt }: Representation): boolean {
  reply.headers({ 'content-type': type, 'cache-control': cacheControl, etag: `"${etag}"` });
  if (modifiedAt) reply.header('last-modified', httpDateOf(modifiedAt));
  const { 'if-none-match': tags, 'if-modified-since': since } = reply.request.headers;
  // A cache that compresses on the way makes the tag weak.
  if (tags) return tags.split(',').some((tag) => ['*', `"${etag}"`].includes(tag.trim().replace(/^W\//, '')));
  return modifiedAt !== undefined && Date.parse(since ?? '') >= Date.parse(httpDateOf(modifiedAt));
}

function httpDateOf(date: Date): string {
  if (!httpDates.has(date)) httpDates.set(date, date.toUTCString());
  return `${httpDates.get(date)}`;
}
