import { expect } from 'vitest';
import { publishable } from '../publish/packages';
import type { Project } from '../support/project';
import type { Sandbox } from '../support/sandbox';

export const privateFlags = ['--auth', 'tokens', '--writable', '--allow-unsigned'];

/** Gives a secret on stdin, as a script would. */
export function logIn(person: Project, secret: string, ...words: string[]) {
  const command = person.start('login', ...words);
  command.child.stdin.end(secret);
  return command.ended;
}

/**
 * A team's first day with a running registry that takes personal tokens. `place` is how its operator names it. Where it
 * is behind a proxy that wants a password, `env` leads everyone to one.
 */
export async function tellTeamStory(sandbox: Sandbox, url: string, place: string[], env = {}) {
  const operator = (...words: string[]) => sandbox.folder().must('registry', 'token', ...words, ...place);
  const join = async (user: string, project: Project, ...rights: string[]) => {
    const token = (await operator('create', user, ...rights)).trim();
    const person = project.withEnv({ MOCHI_HOME: sandbox.folder(`home-${user}`).dir, MOCHI_REGISTRY: url, ...env });
    expect(await logIn(person, `${token}\n`)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`as ${user}`),
    });
    return { token, person };
  };
  const billing = sandbox.project(publishable('@corp/billing'));
  const { person: alice } = await join('alice', billing, '--publish', '@corp');
  const { person: bob, token: bobsToken } = await join('bob', billing, '--publish', '@corp', '--expires', '30d');
  const { person: reader, token } = await join(
    'carol',
    sandbox.project({ dependencies: { '@corp/billing': '=1.0.0' } }),
  );

  await alice.must('publish', '--unsigned');
  billing.declare(publishable('@corp/billing', '1.1.0'));
  expect(await bob.run('publish', '--unsigned')).toMatch(/`bob` is not an owner of `@corp\/billing`.*owner add bob/s);
  expect(await alice.must('owner', 'add', 'bob')).toMatch(/owner +token +alice\n +owner +token +bob/);
  await bob.must('publish', '--unsigned');
  await bob.must('yank', '1.1.0', '--reason', 'rounds down');
  expect(await reader.run('yank', '@corp/billing@1.0.0')).toContain('may only read');

  await operator('revoke', 'bob');
  expect(await bob.run('yank', '1.1.0', '--undo')).toMatch(/^exit [12]\n.*it has been revoked/s);
  expect(await bob.run('search', 'billing')).toContain('status 401');
  expect(await operator('ls', '--all')).toMatch(/bob .* revoked/);

  await reader.must('fetch');
  await alice.must('deprecate', '@corp/billing@1.0.0', '--message', 'counts in floats');
  billing.write({ 'leak.yaml': 'id: CORP-2026-0001\npackage: "@corp/billing"\naffected: "<1.1"\nseverity: high\n' });
  expect(await alice.must('advisory', 'add', 'leak.yaml')).toContain('It affects 1 release: @corp/billing@1.0.0');
  expect(await reader.json('audit')).toMatchObject({
    hits: [{ advisory_id: 'CORP-2026-0001', package: '@corp/billing' }],
    deprecated: [{ package: '@corp/billing', version: '1.0.0', reason: 'counts in floats' }],
    exit_code: 1,
  });
  return { alice, reader, readersToken: token, bobsToken };
}

export async function expectHistoryOnPage(url: string, headers: Record<string, string>) {
  const page = await (await fetch(`${url}/packages/@corp/billing`, { headers })).text();
  const text = page.replace(/<[^>]*>/g, ' ').replace(/\s+/g, ' ');
  expect(text).toContain('Published by alice');
  expect(text).toContain('This version is deprecated: counts in floats');
  expect(text).toMatch(/1\.1\.0 [\d-]+ by bob yanked rounds down by bob/);
}
