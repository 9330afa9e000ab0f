import { createWriteStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { FastifyRequest } from 'fastify';
import { ProblemError } from '../../../../protocol/problem';
import { maxBundleBytes } from '../../../io/signing/statement';

/** Streams the part `tarball` into a file, and gives the part `bundle`. */
export async function receiveUpload(
  request: FastifyRequest,
  file: string,
  mostMiB: number,
): Promise<Buffer | undefined> {
  const most = mostMiB << 20;
  if (Number(request.headers['content-length']) > most + 2 * maxBundleBytes) throw tooLarge('tarball', most);
  if (!request.isMultipart()) throw malformed();
  let bundle: Buffer | undefined;
  const expected = new Set(['tarball', 'bundle']);
  try {
    for await (const part of request.parts({ limits: { fileSize: most + 1 } })) {
      if (part.type !== 'file' || !expected.delete(part.fieldname)) throw malformed();
      if (part.fieldname === 'bundle') bundle = await buffer(upTo(maxBundleBytes, 'bundle', part.file));
      else await pipeline(upTo(most, 'tarball', part.file), createWriteStream(file, { flags: 'wx', mode: 0o600 }));
    }
  } catch (error) {
    // What is neither a refusal nor this machine's disk is the parser's complaint, or a sender who left.
    throw error instanceof ProblemError || 'syscall' in (error as Error) ? error : malformed();
  }
  if (expected.has('tarball')) throw malformed();
  return bundle;
}

async function* upTo(most: number, what: string, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > most) throw tooLarge(what, most);
    yield chunk;
  }
}

export function tooLarge(what: string, most: number): ProblemError {
  return new ProblemError({
    code: 'M057_PUB_E010',
    message: `the ${what} is larger than the ${most >> 20} MiB that this registry takes`,
    hint: '`mochi pkg pack --dry-run` lists the files with their sizes; `exclude` leaves some out',
  });
}

function malformed(): ProblemError {
  const message = 'an upload is `multipart/form-data` with the files `tarball` and `bundle`, each once';
  return new ProblemError({ code: 'M057_PUB_E005', message, hint: 'upload with `mochi pkg publish`' });
}
