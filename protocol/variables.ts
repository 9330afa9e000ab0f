// The environment variables that mochid reads, from which docs/reference/settings.md is generated.
// A test fails if the source names a `MOCHI_` variable that is not here, or never reads one that is.

/** The meaning of each variable, under the headings of that page. */
export const variables = {
  Everyday: {
    MOCHI_HOME:
      "The folder of the store, the caches and the daemon's files. By default `$XDG_CACHE_HOME/mochi`, else `%LOCALAPPDATA%\\mochi` on Windows and `~/.cache/mochi` elsewhere",
    MOCHI_REGISTRY: 'The default registry, as a URL or a folder, in place of `https://index.mochi.dev`',
    MOCHI_TOKEN: 'A token for a private registry, in place of the one that `login` stored',
    MOCHI_OFFLINE:
      '`soft` is `--offline`. `hard` also refuses `vendor`, `mirror sync` and changes to the registry settings',
    MOCHI_COMPILER: 'The Mochi compiler, in place of the next `mochi` on `PATH`',
    MOCHI_VERSION: "The compiler version to resolve for, in place of the lock's or the installed compiler's",
    MOCHI_ADVISORIES: 'An advisory feed or a folder of advisories, in place of the feeds of the registries',
    SOURCE_DATE_EPOCH: 'The time to write into tarballs and SBOMs, in seconds since 1970',
  },
  Daemon: {
    MOCHI_NO_DAEMON: 'A switch that does what `--no-daemon` does',
    MOCHI_AUTO_RELOCK: 'A switch for auto-relock, which overrides `auto-relock` in `config.toml`',
    CI: 'A switch that turns auto-relock off by default',
    MOCHI_DAEMON_IDLE_SECONDS: 'How long a daemon that this command starts stays without work. By default 1800',
    XDG_RUNTIME_DIR: "The folder for the daemon's socket, in place of the temporary folder",
    CC: 'The C compiler for `launcher install`, in place of `cc`',
  },
  Colour: {
    NO_COLOR: 'Any value turns colour off',
    FORCE_COLOR: 'A switch for colour, also in a pipe',
    CLICOLOR_FORCE: 'A switch that turns colour on in a pipe',
  },
  Network: {
    HTTPS_PROXY:
      'An `http:` or `https:` proxy, with any `user:password@`. SOCKS is not supported. The proxy variables are also read in lower case, which wins',
    ALL_PROXY: 'The proxy where `HTTPS_PROXY` is not set',
    NO_PROXY: 'What to reach directly: hosts with their subdomains, `host:port`, blocks such as `10.0.0.0/8`, or `*`',
    NODE_EXTRA_CA_CERTS: 'A PEM file of further certificate authorities',
    SSL_CERT_FILE: "A PEM file of certificate authorities, in place of Node's built-in ones",
    SSL_CERT_DIR: 'Folders of such files',
    NETRC: 'The file of passwords, in place of `~/.netrc`',
    MOCHI_INDEX_PARALLELISM: 'The most requests at once to one host, up to the default of 64',
  },
  Signing: {
    MOCHI_ID_TOKEN: "An OIDC token for uploading, with the registry's address as its audience",
    SIGSTORE_ID_TOKEN: 'An OIDC token for signing, with the audience `sigstore`',
    MOCHI_SIGSTORE_ROOTS: 'A `trusted_root.json`, in place of the stored or built-in trust root',
    MOCHI_FULCIO_URL: "The Fulcio to sign with, in place of the trust root's first valid one",
    MOCHI_REKOR_URL: 'The same for Rekor, which must speak Rekor v1',
    MOCHI_OIDC_ISSUER: "The issuer for signing in with a browser, in place of Sigstore's",
    BROWSER: 'The program that opens the sign-in page',
  },
  'Publishing to other ecosystems': {
    MOCHI_BACKEND: 'The `mochix` that compiles to TypeScript and Python, in place of the one on `PATH`',
    JSR_TOKEN: "JSR's token, outside GitHub Actions. `deno` takes it on its command line, which other users can see",
    MAVEN_CENTRAL_USERNAME: "The name of the Central Portal's user token",
    MAVEN_CENTRAL_PASSWORD: 'Its password',
    MAVEN_GPG_KEY: 'An armoured PGP private key. Without it, `--no-upload` leaves an unsigned bundle',
    MAVEN_GPG_PASSPHRASE: 'The passphrase of that key, if it has one',
    MOCHI_MAVEN_PORTAL: 'The address of a portal other than the Central Portal',
    MOCHI_MAVEN_REPOSITORY: 'The Maven repository in which to look for published versions',
    NUGET_API_KEY: "NuGet's key, where trusted publishing is not used",
    NUGET_ID_TOKEN: "An OIDC token for NuGet's trusted publishing",
    MOCHI_NUGET_SOURCE: "The address of a service index other than nuget.org's",
    HEX_API_KEY: "Hex's key",
    HEX_API_URL: "The address of an API other than hex.pm's",
    MOCHI_SWIFT_REGISTRY: 'The Swift package registry. There is no default',
    MOCHI_SWIFT_TOKEN: "Its token, in place of that origin's in `auth.toml`",
  },
  'Running a registry': {
    MOCHI_DATABASE_URL: 'The PostgreSQL database. Unlike `--database`, it keeps a password out of the process list',
    AWS_REGION: "The bucket's region, by default `us-east-1`. Credentials are found as the AWS SDK finds them",
    AWS_ENDPOINT_URL: "An S3-compatible store other than Amazon's",
  },
} as const satisfies Record<string, Record<string, string>>;
