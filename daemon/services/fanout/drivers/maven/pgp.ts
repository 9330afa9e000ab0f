import type { Environment } from '../../../../../protocol/environment';
import type { Files } from '../driver';
import { notConfiguredError } from '../errors';

/** A detached signature for each file. They repeat to the byte, being unsalted and dated by the key and `time`. */
export async function pgpSignatures(files: Files, env: Environment, time: Date): Promise<Files> {
  const { createMessage, decryptKey, readPrivateKey, sign } = await import('openpgp');
  try {
    const stored = await readPrivateKey({ armoredKey: env.MAVEN_GPG_KEY ?? '' });
    const key = stored.isDecrypted()
      ? stored
      : await decryptKey({ privateKey: stored, passphrase: env.MAVEN_GPG_PASSPHRASE ?? '' });
    // This refuses a key that has expired or is revoked by now, which the signatures' own date would not show.
    const signingKeyIDs = (await key.getSigningKey()).getKeyID();
    const certifications = [
      ...key.users.flatMap((user) => user.selfCertifications),
      ...key.subkeys.flatMap((subkey) => subkey.bindingSignatures),
    ];
    const date = new Date(Math.max(time.getTime(), ...certifications.map(({ created }) => created?.getTime() ?? 0)));
    const config = { nonDeterministicSignaturesViaNotation: false };

    const signatures = new Map<string, string>();
    for (const [path, content] of files) {
      const message = await createMessage({ binary: Buffer.from(content) });
      const signature = await sign({ message, signingKeys: key, signingKeyIDs, detached: true, date, config });
      signatures.set(`${path}.asc`, signature as string);
    }
    return signatures;
  } catch (error) {
    throw notConfiguredError(
      `cannot sign with \`MAVEN_GPG_KEY\`: ${error instanceof Error ? error.message : error}`,
      'set it to what `gpg --armor --export-secret-keys` prints, and `MAVEN_GPG_PASSPHRASE` to its passphrase',
    );
  }
}
