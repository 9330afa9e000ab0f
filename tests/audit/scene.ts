import { createHash } from 'node:crypto';
import { stringify } from 'yaml';

/** The files of a feed that holds these advisories, below `advisories/`. */
export function feedFiles(...advisories) {
  const texts = advisories.map((advisory) => stringify(advisory));
  const lines = advisories.map(({ id, package: name }, index) => {
    const sha = createHash('sha256').update(texts[index]).digest('hex');
    return `${JSON.stringify({ id, package: name, sha })}\n`;
  });
  return {
    'advisories/index.jsonl': lines.join(''),
    ...Object.fromEntries(advisories.map(({ id }, index) => [`advisories/by-id/${id}.yaml`, texts[index]])),
  };
}

/** A locked app, and a way to call the daemon about it. A failure comes back as its error object. */
export async function lockedApp(sandbox, description, env = {}) {
  const app = sandbox.project(description).withEnv(env);
  const daemon = await sandbox.connect();
  const call = (method, params = {}) =>
    daemon
      .sendRequest(method, { cwd: app.dir, ...params, env: { ...sandbox.env, ...env, ...params.env } })
      .catch(({ data }) => ({ error: data }));
  const { error } = await call('resolve');
  if (error) throw new Error(error.message);
  return { app, call };
}

export const overflow = {
  id: 'MCHI-2026-0001',
  package: 'text',
  title: 'Padding overflows its buffer',
  cvss: 'CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:N/I:N/A:H',
  affected: [{ range: '<1.0.2' }],
  patched: ['>=1.0.2'],
  aliases: ['CVE-2026-1111'],
  references: [{ url: 'https://example.com/overflow' }],
};
