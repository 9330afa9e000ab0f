// The Central Portal takes a bundle, and only later says whether it is valid.

import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import * as v from 'valibot';
import { tryParseJson } from '../../../../core/model/json';
import { writeAtomically } from '../../../../io/platform/atomic-write';
import { digest, fingerprint, mergeFiles, unzip, zip } from '../archives';
import type { Built, Coordinates, Driver, Upload } from '../driver';
import { failed, notConfiguredError, versionMaybeTakenError, versionTakenError } from '../errors';
import type { DriverHost } from '../host';
import { addressIn, answerIn, multipart, poll, refusal, secretIn, send } from '../http';
import { buildMaven, type Flavour, mavenName, mavenVersion, stemOf } from './build';

export function maven(flavour: Flavour): Driver {
  return {
    route: 'the Central Portal, by a stored token and PGP key',
    nameOf: (identity) => mavenName(identity, flavour),
    versionOf: mavenVersion,
    build: (lowered, keys) => buildMaven(lowered, flavour, keys),
    prepare,
    has: async (coordinates, host) => {
      if (!host.env.MOCHI_MAVEN_REPOSITORY) return new Portal(host).has(coordinates);
      return (await checksumOf(`${stemOf(coordinates.name, coordinates.version)}.pom`, host)) !== undefined;
    },
  };
}

async function prepare(built: Built, host: DriverHost): Promise<Upload> {
  const portal = new Portal(host);
  if (!host.env.MAVEN_GPG_KEY) {
    throw notConfiguredError(
      'Maven Central takes only signed files',
      'set `MAVEN_GPG_KEY` to an armoured private PGP key',
    );
  }
  // A deployment's id is kept under the content that was sent, so that a second run waits for it and sends nothing.
  const receipt = join(host.receipts, `maven-${digest('sha256', portal.address + fingerprint(built.contents))}`);
  const earlier = await readFile(receipt, 'utf8').catch(() => portal.deploymentOf(built));
  const state = earlier && (await portal.settled(earlier))?.deploymentState;
  if (state && state !== 'FAILED') return async () => 'already-published';
  if (await portal.has(built)) {
    await refuseUnlessOurs(built, host);
    return async () => 'already-published';
  }
  return async () => {
    const id = await portal.upload(built, await withProvenance(built, host));
    await writeAtomically({ path: receipt, content: id });
    const { deploymentState = 'FAILED', errors = {} } = (await portal.settled(id)) ?? {};
    if (deploymentState !== 'FAILED') return 'published';
    await rm(receipt, { force: true });
    throw failed(
      `the Central Portal refused the deployment \`${id}\``,
      Object.values(errors ?? {})
        .flat()
        .join('\n'),
    );
  };
}

/** These signatures differ every time, so they are added to what is sent, and are no part of the artifact. */
async function withProvenance(
  { artifacts: [{ bytes }], contents, lowered }: Built,
  host: DriverHost,
): Promise<Uint8Array> {
  const bundles = new Map<string, Uint8Array>();
  for (const [path, content] of contents) {
    const bundle = await host.sigstoreBundle(content);
    if (!bundle) return bytes;
    bundles.set(`${path}.sigstore.json`, bundle);
  }
  return zip(mergeFiles(unzip(bytes) ?? [], bundles), lowered.time);
}

async function refuseUnlessOurs(built: Built, host: DriverHost): Promise<void> {
  if (!host.env.MOCHI_MAVEN_REPOSITORY) {
    throw versionMaybeTakenError(
      built,
      'set `MOCHI_MAVEN_REPOSITORY` to the repository that serves it, to compare checksums',
    );
  }
  for (const [path, content] of built.contents) {
    const theirs = await checksumOf(path, host);
    if (theirs === undefined)
      throw versionMaybeTakenError(built, 'run the command again once the repository serves it');
    if (theirs !== digest('sha1', content)) throw versionTakenError(built);
  }
}

/** SHA-1 is the strongest that every release has. */
async function checksumOf(path: string, host: DriverHost): Promise<string | undefined> {
  return (await host.read(`${addressIn(host, 'MOCHI_MAVEN_REPOSITORY')}/${path}.sha1`))?.toString().slice(0, 40);
}

const statusSchema = v.object({
  deploymentState: v.string(),
  errors: v.nullish(v.record(v.string(), v.array(v.string()))),
});

const listSchema = v.object({
  deployments: v.array(v.object({ deploymentId: v.string(), deploymentName: v.string(), deploymentState: v.string() })),
});

/** It names the content, so that any machine can tell that this very release was sent. */
function deploymentName({ name, version, contents }: Built): string {
  return `${name}:${version}:${fingerprint(contents).slice(0, 32)}`;
}

/** From `PUBLISHING` on, a release is valid and cannot be taken back, though it may take an hour to appear. */
const finalStates = ['PUBLISHING', 'PUBLISHED', 'FAILED'];

class Portal {
  readonly address: string;
  readonly #headers: Record<string, string>;

  constructor(private readonly host: DriverHost) {
    this.address = `${addressIn(host, 'MOCHI_MAVEN_PORTAL', 'https://central.sonatype.com')}/api/v1/publisher`;
    const pair = ['MAVEN_CENTRAL_USERNAME', 'MAVEN_CENTRAL_PASSWORD'].map((variable) => secretIn(host, variable));
    if (pair.includes(undefined)) {
      const hint = "set `MAVEN_CENTRAL_USERNAME` and `MAVEN_CENTRAL_PASSWORD` to a user token of the Portal's";
      throw notConfiguredError('there is no credential for the Central Portal, which has no trusted publishing', hint);
    }
    this.#headers = { authorization: `Bearer ${Buffer.from(pair.join(':')).toString('base64')}` };
  }

  async has({ name: coordinates, version }: Coordinates): Promise<boolean> {
    const [namespace = '', name = ''] = coordinates.split(':');
    const url = `${this.address}/published?${new URLSearchParams({ namespace, name, version })}`;
    const reply = await send(this.host, { url, headers: this.#headers });
    const answer = answerIn(reply, v.object({ published: v.boolean() }));
    if (answer || reply.status === 404) return answer?.published ?? false;
    throw refusal('the Central Portal', 'the look-up', reply);
  }

  /** For a machine without the receipt, as each hosted job is. Nothing where the Portal lists none, or will not say. */
  async deploymentOf(built: Built): Promise<string | undefined> {
    const [namespace = ''] = built.name.split(':');
    const wanted = deploymentName(built);
    const url = `${this.address}/deployments?${new URLSearchParams({ namespace, deploymentName: wanted })}`;
    const listed = answerIn(await send(this.host, { url, headers: this.#headers }), listSchema)?.deployments;
    return listed?.find((each) => each.deploymentName === wanted && each.deploymentState !== 'FAILED')?.deploymentId;
  }

  /** Gives the deployment's id. */
  async upload(built: Built, bytes: Uint8Array): Promise<string> {
    const [{ file }] = built.artifacts;
    const { body, type } = await multipart({ name: 'bundle', file, content: bytes, type: 'application/octet-stream' });
    const url = `${this.address}/upload?${new URLSearchParams({ name: deploymentName(built), publishingType: 'AUTOMATIC' })}`;
    const reply = await send(this.host, {
      method: 'POST',
      url,
      headers: { ...this.#headers, 'content-type': type },
      body,
    });
    if (reply.status < 300 && /^[\w-]+$/.test(reply.text.trim())) return reply.text.trim();
    throw refusal('the Central Portal', 'the upload', reply);
  }

  /** Nothing for a deployment that has been dropped. */
  async settled(id: string): Promise<v.InferOutput<typeof statusSchema> | undefined> {
    const request = {
      method: 'POST',
      url: `${this.address}/status?id=${encodeURIComponent(id)}`,
      headers: this.#headers,
    } as const;
    const reply = await poll(this.host, request, ({ text }) =>
      finalStates.includes(tryParseJson(text, statusSchema)?.deploymentState ?? 'FAILED'),
    );
    const status = answerIn(reply, statusSchema);
    if (status || reply.status === 404) return status;
    throw refusal('the Central Portal', `the question about the deployment \`${id}\``, reply);
  }
}
