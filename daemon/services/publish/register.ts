import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf, ResultOf } from '../../../protocol/method';
import { type Binding, registeredSchema, type registerMethod } from '../../../protocol/publish/publishers';
import { writePath } from '../../io/registry/layout';
import { type Expectation, expectationOf, repositoryPath, workflowPath } from '../../io/signing/binding';
import type { Context } from '../../project/context';
import { currentMember, destinationOfName } from './destination';
import { RegistryApi } from './registry-api';

type Params = CheckedParamsOf<typeof registerMethod>;

export async function register(context: Context, params: Params): Promise<ResultOf<typeof registerMethod>> {
  const member = params.package === undefined ? currentMember(context) : undefined;
  const name = member?.name ?? params.package ?? '';
  const endpoint = destinationOfName(context, name, params.to);
  if (endpoint.address.kind === 'folder') {
    const message = `the folder \`${endpoint.address.text}\` has no publishers: whoever can write to it may publish`;
    throw usageError(message, 'serve it with `mochi pkg registry serve --writable`, and name that with `--registry`');
  }
  const binding = bindingIn(params, expectationOf(member?.manifest.package?.provenance ?? new Map()));
  const { asOwner, remove, interactive } = params;
  const api = await RegistryApi.open(context, endpoint, interactive);
  const body = Response.json({ binding, asOwner, remove });
  const { records } = await api.post(writePath('publishers', name), body, `register for \`${name}\``, registeredSchema);
  return { registry: endpoint.address.text, records };
}

/** From the flags, and where they name nobody, from `[provenance]`. Nothing stands for the caller. */
function bindingIn(params: Params, expected: Expectation): Binding | undefined {
  const { repo, email } = params;
  if (repo && email) throw usageError('`--repo` and `--email` name two publishers', 'register one at a time');
  const written: Partial<Expectation> = repo || email ? {} : expected;
  const { ownerId = written.ownerId, repoId: repositoryId = written.repositoryId } = params;
  const subject = email ?? (repo ? repositoryPath(repo) : written.subjects?.[0]);
  const { workflow = written.workflow, environment = written.environment, issuer = written.issuer } = params;
  if (!subject) {
    if (!(params.provider || workflow || environment || issuer || ownerId || repositoryId)) return undefined;
    throw usageError('no publisher is named', 'give `--repo` or `--email`');
  }
  const likely = subject.includes('@') ? 'browser' : repo?.startsWith('https://gitlab.com/') ? 'gitlab' : 'github';
  const provider = params.provider ?? written.provider ?? likely;
  const file = workflow ? workflowPath(provider, workflow) : provider === 'gitlab' ? '.gitlab-ci.yml' : undefined;
  return { provider, issuer, subject, workflow: file, environment, ownerId, repositoryId };
}
