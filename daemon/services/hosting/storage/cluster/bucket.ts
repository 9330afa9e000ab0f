import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { GetObjectCommand, HeadBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import type { Environment } from '../../../../../protocol/environment';
import { usageError } from '../../../../../protocol/failure';
import { unavailable } from './unavailable';

/** For a reply to begin. A body may then take as long as it keeps coming. */
const patienceMs = 5000;
const longestPauseMs = 60_000;
/** An upload slower than this has stalled. */
const leastBytesPerMs = 500;

/** An S3 bucket, or a folder of one. Credentials are found as by any AWS tool. */
export class Bucket {
  readonly #client: S3Client;
  readonly #name: string;
  readonly #prefix: string;

  constructor(
    readonly address: string,
    env: Environment,
  ) {
    const [, name, prefix] = /^s3:\/\/([a-z\d][a-z\d.-]{1,61}[a-z\d])(?:\/([\w./-]*?))?\/*$/.exec(address) ?? [];
    if (!name) {
      const hint = 'write `s3://BUCKET` or `s3://BUCKET/FOLDER`, and name any other store in `AWS_ENDPOINT_URL`';
      throw usageError('`--blobs` is not the address of a bucket', hint);
    }
    [this.#name, this.#prefix] = [name, prefix ? `${prefix}/` : ''];
    const endpoint = env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || undefined;
    // The SDK's version is fixed by the build, so its notice about later ones says nothing to an operator.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
    this.#client = new S3Client({
      endpoint,
      forcePathStyle: endpoint !== undefined,
      region: env.AWS_REGION || env.AWS_DEFAULT_REGION || 'us-east-1',
      followRegionRedirects: true,
      maxAttempts: 2,
      // Not every compatible store knows the newer checksums.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      // A slow download holds its connection, and must not make others wait.
      requestHandler: { httpAgent: { maxSockets: 1024 }, httpsAgent: { maxSockets: 1024 } },
    });
  }

  async check(): Promise<void> {
    await this.#ask(patienceMs, (options) => this.#client.send(new HeadBucketCommand({ Bucket: this.#name }), options));
  }

  /** Only what the database lists is asked for, so a missing object is a failure too. */
  async get(key: string): Promise<Readable> {
    const command = new GetObjectCommand({ Bucket: this.#name, Key: this.#prefix + key });
    const reply = await this.#ask(patienceMs, (options) => this.#client.send(command, options));
    const body = reply.Body as IncomingMessage;
    return body.setTimeout(longestPauseMs, () => body.destroy(new Error('a download has stalled')));
  }

  async put(key: string, bytes: Uint8Array): Promise<void> {
    // A bucket with Object Lock refuses an upload without a checksum, and this is the one that every store knows.
    const ContentMD5 = createHash('md5').update(bytes).digest('base64');
    const command = new PutObjectCommand({ Bucket: this.#name, Key: this.#prefix + key, Body: bytes, ContentMD5 });
    await this.#ask(patienceMs + bytes.length / leastBytesPerMs, (options) => this.#client.send(command, options));
  }

  failure(cause: unknown): Error {
    const hint = 'check that the bucket exists, and `AWS_ENDPOINT_URL`, `AWS_REGION` and the credentials';
    return unavailable(`the bucket \`${this.address}\``, cause, hint);
  }

  close(): void {
    this.#client.destroy();
  }

  async #ask<Reply>(limitMs: number, send: (options: { abortSignal: AbortSignal }) => Promise<Reply>): Promise<Reply> {
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), limitMs);
    try {
      return await send({ abortSignal: controller.signal });
    } catch (error) {
      throw this.failure(controller.signal.aborted ? 'it does not answer' : reasonOf(error));
    } finally {
      clearTimeout(timer);
    }
  }
}

/** By the name of a store's error, since its message may repeat the access key. */
function reasonOf(error: unknown): unknown {
  const { name, $metadata } = error as Error & { $metadata?: { httpStatusCode?: number } };
  return $metadata?.httpStatusCode ? `it answers ${$metadata.httpStatusCode} (${name})` : error;
}
