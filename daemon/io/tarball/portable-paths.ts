const maxPathBytes = 1024;
const maxNameBytes = 255;

/** None of the faults below fits these. */
const ordinaryName = /^(?!con|prn|aux|nul|com|lpt)[\w-]{1,200}(\.\w{1,20})?$/i;

const nameFaults: readonly { readonly pattern: RegExp; readonly fault: string }[] = [
  { pattern: /^\.\.$/, fault: 'leads out of its folder' },
  { pattern: /^\.?$/, fault: 'has an empty part' },
  { pattern: /[\p{Cc}\uFFFD]/u, fault: 'holds a control character or is not UTF-8' },
  { pattern: /[\\:*?"<>|]/, fault: 'holds a character that Windows reserves' },
  { pattern: /[. ]$/, fault: 'has a part that ends in a dot or a space, which Windows drops' },
  {
    pattern: /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i,
    fault: 'is the name of a device on Windows',
  },
  { pattern: /^(\.git|git~1)$/i, fault: 'would be taken for a git repository' },
];

/**
 * The paths of one package. It admits only those that name the same, single place inside the package on Linux,
 * macOS and Windows, so that what installs on one installs on all.
 */
export class PortablePaths {
  /** Every folder that was admitted or implied, parents first. */
  readonly folders: string[] = [];
  readonly #byFoldedPath = new Map<string, { path: string; kind: PathKind }>();

  get size(): number {
    return this.#byFoldedPath.size;
  }

  /** Adds a path, or says what is wrong with it as the rest of a sentence. */
  admit(path: string, kind: PathKind): string | undefined {
    // Most lie in a folder that has been admitted already, so only their last part is new.
    const slash = path.lastIndexOf('/');
    if (slash > 0 && path.length <= maxNameBytes && path.slice(0, slash) === this.folders.at(-1)) {
      return faultOfName(path.slice(slash + 1)) ?? this.#claim(path, kind);
    }
    if (/^(\/|[A-Za-z]:)/.test(path)) return 'is an absolute path';
    if (Buffer.byteLength(path) > maxPathBytes) return `is longer than ${maxPathBytes} bytes`;
    const names = path.split('/');
    for (const [depth, name] of names.entries()) {
      const fault =
        faultOfName(name) ??
        this.#claim(names.slice(0, depth + 1).join('/'), depth === names.length - 1 ? kind : 'folder');
      if (fault) return fault;
    }
    return undefined;
  }

  #claim(path: string, kind: PathKind): string | undefined {
    const folded = path.normalize('NFD').toUpperCase().toLowerCase();
    const earlier = this.#byFoldedPath.get(folded);
    if (!earlier) {
      this.#byFoldedPath.set(folded, { path, kind });
      if (kind === 'folder') this.folders.push(path);
      return undefined;
    }
    if (earlier.path !== path) return `clashes with \`${earlier.path}\` on a disk that ignores case`;
    if (earlier.kind !== kind) return `needs \`${path}\` to be both a file and a folder`;
    return kind === 'file' ? 'appears twice' : undefined;
  }
}

export type PathKind = 'file' | 'folder';

function faultOfName(name: string): string | undefined {
  if (ordinaryName.test(name)) return undefined;
  if (Buffer.byteLength(name) > maxNameBytes) return `has a part longer than ${maxNameBytes} bytes`;
  return nameFaults.find(({ pattern }) => pattern.test(name))?.fault;
}
