import * as v from 'valibot';
import type { Environment } from '../../../protocol/environment';
import { isPersonalToken } from '../../../protocol/personal-token';
import { ProblemError } from '../../../protocol/problem';
import type { Task } from '../../../protocol/progress';
import { getOrAdd } from '../../core/model/collections';
import type { AbsolutePath } from '../../core/model/path';
import type { Login } from '../platform/http/credentials';
import type { NetworkSettings } from '../platform/http/network-settings';
import { type Address, type HttpAddress, parseAddress } from './address';
import type { RegistryCaches } from './caches';
import { FolderSource } from './folder-source';
import { HttpSource, type Network } from './http-source';
import { blobPath, configPath, pathAmongBlobs } from './layout';
import type { Endpoint } from './settings';
import type { Consumer, RegistrySource } from './source';
import { tokenOriginOf } from './token-origin';
import { forbiddenAsMissing } from './without-404';

/** Whose settings apply, and whether the network may be used. */
export interface Caller {
  readonly cwd: AbsolutePath;
  readonly env: Environment;
  readonly registryFlag?: string;
  readonly offline: boolean;
  /** In place of the usual number, for a request whose failure matters less than its time. */
  readonly attempts?: number;
}

const optionalAddress = v.nullish(v.string());
const configSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ blobs: optionalAddress, api: optionalAddress, advisories: optionalAddress }),
);

/** The parts of a registry that its `config.json` may place elsewhere. */
export type RegistryPart = keyof v.InferOutput<typeof configSchema>;

/** Opens sites for one request. */
export class RegistrySources {
  readonly #network: Network;
  readonly #opened = new Map<string, RegistrySource>();
  readonly #configs = new Map<string, Promise<v.InferOutput<typeof configSchema>>>();

  constructor(
    private readonly caches: RegistryCaches,
    readonly task: Task,
    private readonly caller: Caller,
  ) {
    this.#network = networkFor(task, caller);
  }

  at(address: Address): RegistrySource {
    return getOrAdd(this.#opened, address.text, () =>
      address.kind === 'folder'
        ? new FolderSource(address, this.caches)
        : new HttpSource(address, this.caches, this.#network),
    );
  }

  /** `suffix` picks a file that lies beside the tarball. */
  async streamBlob<Result>(
    endpoint: Pick<Endpoint, 'address' | 'blobs'>,
    blake3: string,
    consume: Consumer<Result>,
    suffix = '',
  ): Promise<{ result: Result } | 'missing'> {
    const elsewhere = endpoint.blobs ?? (await this.addressOf('blobs', endpoint.address));
    const path = elsewhere ? pathAmongBlobs(blake3) : blobPath(blake3);
    return this.at(elsewhere ?? endpoint.address).stream(path + suffix, consume);
  }

  /** Nothing where the registry has no such service, as a static server has none. */
  async askApi(registry: Address, path: string): Promise<string | undefined> {
    const reply = await this.at((await this.addressOf('api', registry)) ?? registry)
      .read(path)
      .catch(forbiddenAsMissing);
    return typeof reply === 'string' ? undefined : reply.bytes.toString();
  }

  /** What the caller would send to a server. What is in `known` goes first. */
  async loginAt({ text, authorization }: HttpAddress, known: Login = {}): Promise<Login> {
    return (await this.#network.settings()).login(new URL(text).origin, { basic: authorization, ...known });
  }

  /** A copy that gives up after one attempt. */
  withoutRetries(): RegistrySources {
    return new RegistrySources(this.caches, this.task, { ...this.caller, attempts: 1 });
  }

  /** Where the registry's `config.json` puts a part, if it does. */
  async addressOf(part: RegistryPart, registry: Address): Promise<Address | undefined> {
    if (registry.kind === 'http' && this.#network.offline) return undefined;
    const written = (await getOrAdd(this.#configs, registry.text, () => this.#readConfig(registry)))[part];
    if (!written) return undefined;
    const setting = { label: `\`${registry.text}/${configPath}\``, base: registry.text };
    if (registry.kind === 'folder') return parseAddress(written, setting);
    const base = `${registry.text}/`;
    const url = URL.canParse(written, base) ? new URL(written, base) : undefined;
    // A server must not be able to point at this machine's files, nor from TLS down to plain HTTP.
    if (url?.protocol !== 'https:' && url?.protocol !== new URL(base).protocol) {
      throw badConfig(registry, `\`${part}\` must be an \`https:\` URL`);
    }
    const address = parseAddress(`${url}`, setting);
    return url?.origin === new URL(base).origin ? { ...registry, text: address.text } : address;
  }

  async #readConfig(registry: Address): Promise<v.InferOutput<typeof configSchema>> {
    const file = await this.at(registry)
      .read(configPath)
      .catch((error: unknown) => {
        // Object stores answer 403 for a file that is not there.
        if (error instanceof ProblemError && error.problem.code === 'M057_NET_E002') return 'missing' as const;
        throw error;
      });
    if (typeof file === 'string') return {};
    const config = v.safeParse(configSchema, new TextDecoder().decode(file.bytes));
    if (!config.success) throw badConfig(registry, 'it must be a JSON object of addresses');
    return config.output;
  }
}

function networkFor(task: Task, caller: Caller): Network {
  const { cwd, env, offline, attempts } = caller;
  let settings: Promise<NetworkSettings> | undefined;
  const said = new Set<string>();
  return {
    offline,
    task: {
      signal: task.signal,
      // When a host fails, every file that is under way has the same thing to say.
      report(event) {
        if (event.kind === 'note' && said.has(event.message)) return;
        if (event.kind === 'note') said.add(event.message);
        task.report(event);
      },
    },
    settings() {
      settings ??= import('../platform/http/network-settings').then(
        ({ NetworkSettings }) => new NetworkSettings(env, cwd, task, attempts, personalTokenOf(caller)),
      );
      return settings;
    },
  };
}

/** Any other token in `MOCHI_TOKEN` is for writing alone. */
function personalTokenOf(caller: Caller): { origin: string | undefined; token: string } | undefined {
  const token = caller.env.MOCHI_TOKEN?.trim();
  return token && isPersonalToken(token) ? { origin: tokenOriginOf(caller), token } : undefined;
}

function badConfig(registry: Address, fault: string): ProblemError {
  return new ProblemError({
    code: 'M057_INDEX_E002',
    message: `\`${registry.text}/${configPath}\` is malformed: ${fault}`,
    hint: 'tell whoever runs the registry',
  });
}
