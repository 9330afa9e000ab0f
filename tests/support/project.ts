import { parse } from 'smol-toml';
import type { Bin, Env } from './command';
import { type Files, Folder } from './folder';
import { manifestText, type Table } from './manifest-text';
import type { Sandbox } from './sandbox';

export interface ProjectDescription {
  name?: string;
  version?: string;
  /** Further keys of `[package]`. */
  package?: Table;
  dependencies?: Table;
  devDependencies?: Table;
  /** TOML to put after the rest. */
  more?: string;
  /** The whole of `mochi.toml`, in place of the above. */
  manifest?: string;
  files?: Files;
}

/** A folder to run commands in. */
export class Project extends Folder {
  constructor(
    private readonly sandbox: Sandbox,
    dir: string,
    private readonly env: Env = {},
    private readonly bin: Bin = 'mochi-pkg',
  ) {
    super(dir);
  }

  /** Writes `mochi.toml` anew. */
  declare({ name = 'app', version = '0.1.0', dependencies, devDependencies, more, ...rest }: ProjectDescription) {
    const described = manifestText({
      package: { name, version, ...rest.package },
      dependencies,
      'dev-dependencies': devDependencies,
    });
    this.write({ 'mochi.toml': rest.manifest ?? (more ? `${described}\n${more}\n` : described), ...rest.files });
    return this;
  }

  /** The same folder with other variables. `undefined` unsets one. */
  withEnv(env: Env) {
    return new Project(this.sandbox, this.dir, { ...this.env, ...env }, this.bin);
  }

  withBin(bin: Bin) {
    return new Project(this.sandbox, this.dir, this.env, bin);
  }

  /** A folder within this one, created if need be. */
  at(path: string) {
    return new Project(this.sandbox, this.path(path), this.env, this.bin);
  }

  /** For a command that stays. The sandbox ends it if the test does not. */
  start(...words: string[]) {
    return this.sandbox.spawn(this.bin, words, this.dir, this.env);
  }

  /** The exit status, stdout and stderr as they are. */
  exec(...words: string[]) {
    const command = this.start(...words);
    command.child.stdin.end();
    return command.ended;
  }

  /** `exit N`, then stdout, then stderr, masked for a snapshot. */
  async run(...words: string[]) {
    const { status, stdout, stderr } = await this.exec(...words);
    return this.sandbox.mask(`exit ${status}\n${stdout}${stderr}`.trimEnd());
  }

  /** For a step that only sets the scene: it throws unless the command succeeds. */
  async must(...words: string[]) {
    const { status, stdout, stderr } = await this.exec(...words);
    if (status !== 0) throw new Error(`\`${words.join(' ')}\` ended with ${status}:\n${stdout}${stderr}`);
    return stdout;
  }

  /** The document that `--json` prints, on success or failure, unmasked. */
  async json(...words: string[]) {
    return JSON.parse((await this.exec('--json', ...words)).stdout);
  }

  /** `name@version` of each package in `mochi.lock` but the workspace's own. */
  locked() {
    const packages = (parse(this.read('mochi.lock')).package ?? []) as Record<string, string>[];
    return packages.filter(({ source }) => source !== 'workspace').map(({ name, version }) => `${name}@${version}`);
  }
}
