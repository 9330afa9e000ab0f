import type { Serving, serveMirrorMethod, serveRegistryMethod } from '../../../protocol/hosting/serve';
import { integerOption, option, repeatedOption, requiredOption, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import type { Output } from '../../output/output';
import { bold } from '../../output/paint';
import { blobsHelp, databaseInput } from './import-export';

const serverInputs = {
  port: integerOption('N', 'The port to listen on; 0 takes any free one (default 8057)'),
  host: option('ADDRESS', 'The address to listen on (default 127.0.0.1)'),
  cert: option('FILE', 'A PEM certificate, which turns on TLS and HTTP/2'),
  key: option('FILE', 'Its private key, if that is not in the same file'),
  auth: option(
    'RULE',
    'Demand a token: `tokens` for personal ones, or also a shared `bearer-file:FILE` or `bearer:TOKEN`',
  ),
  maxAge: integerOption('SECONDS', 'How long clients may reuse an index file (default 300)'),
};

const writeInputs = {
  writable: toggle('Take publishes, yanks, deprecations, advisories and changes of owner'),
  publicUrl: option('URL', 'The address that publishers use, if not the one it listens on'),
  issuer: repeatedOption('KIND[=URL]', 'An OIDC issuer to trust (default: the five public ones)'),
  admin: repeatedOption('SIGNER', 'An identity that owns everything, as `ISSUER EMAIL`'),
  writeAuth: option('RULE', 'Take writes by token, given like --auth; a shared one may write anything'),
  allowUnsigned: toggle('Take releases without a signature'),
  maxUpload: integerOption('MIB', 'The largest tarball (default 50)'),
  writesPerMinute: integerOption('N', 'The most publishes, and the most yanks, of one identity (default 10)'),
};

export const serveRegistry = defineVerb({
  name: 'registry serve',
  summary: 'Serve a registry and its web pages, until Ctrl-C',
  examples: [
    'registry serve --local registry',
    'registry serve --local registry --cert cert.pem --key key.pem',
    'registry serve --database postgres://db.corp.example/mochi --blobs s3://mochi --log -',
  ],
  inProcess: true,
  inputs: {
    local: option('DIR', 'The folder to serve'),
    database: databaseInput,
    blobs: option('URL', blobsHelp),
    ...serverInputs,
    log: option('FILE', 'Write a JSON line for each request; `-` is stderr'),
    drain: integerOption('SECONDS', 'How long to go on serving once `/readyz` says that it is stopping (default 0)'),
    ...writeInputs,
  },
  call: ({ local, ...params }, session) =>
    session.call<typeof serveRegistryMethod>('registry/serve', { root: local, ...params }),
  render: renderServing,
  after: (_result, session) => session.stayAttached(),
});

export const serveMirror = defineVerb({
  name: 'mirror serve',
  summary: 'Serve a synced mirror, read-only, until Ctrl-C',
  details: 'A tarball that it lacks is fetched from upstream, checked and kept, unless `--offline`.',
  examples: ['mirror serve --root mirror', 'mirror serve --root mirror --auth bearer-file:token.txt'],
  inProcess: true,
  inputs: {
    root: requiredOption('DIR', 'The folder that `mirror sync` fills'),
    upstream: option('URL', 'Where to get missing tarballs (default: where the last sync came from)'),
    ...serverInputs,
  },
  call: (input, session) => session.call<typeof serveMirrorMethod>('mirror/serve', input),
  render: renderServing,
  after: (_result, session) => session.stayAttached(),
});

function renderServing({ root, url, upstream }: Serving, out: Output): void {
  out.line(`Serving ${out.path(root)} at ${bold(url)}`);
  if (upstream) out.summary(`Missing tarballs come from ${upstream}`);
}
