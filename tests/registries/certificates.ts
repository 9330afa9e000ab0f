import { generate } from 'selfsigned';

const issue = (commonName, options) =>
  generate([{ name: 'commonName', value: commonName }], { keyType: 'ec', algorithm: 'sha256', ...options });

const authority = await issue('Test Authority', {
  extensions: [
    { name: 'basicConstraints', cA: true, critical: true },
    { name: 'keyUsage', keyCertSign: true, critical: true },
  ],
});

async function issued(commonName, extension) {
  const ca = { key: authority.private, cert: authority.cert };
  const pems = await issue(commonName, { ca, extensions: [{ name: 'basicConstraints', cA: false }, extension] });
  return { key: pems.private, cert: pems.cert };
}

/** A company's own certificate authority, which nobody trusts unless told to. */
export const ca = authority.cert;
export const serverIdentity = await issued('registry', {
  name: 'subjectAltName',
  altNames: [{ type: 7, ip: '127.0.0.1' }],
});
export const clientIdentity = await issued('developer', { name: 'extKeyUsage', clientAuth: true });
