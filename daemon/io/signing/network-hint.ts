/** sigstore-js makes its own connections, and takes no settings for them. So where one fails, say which it does read. */
export function networkHint(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  if (error.name !== 'FetchError') return networkHint(error.cause);
  return 'check the address and the network; for Sigstore, a proxy must be in `HTTPS_PROXY` and a certificate authority in `NODE_EXTRA_CA_CERTS`';
}
