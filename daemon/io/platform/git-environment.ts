import type { Environment } from '../../../protocol/environment';

// Inside a git hook these point at the user's own repository.
const repositoryVariables =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|NAMESPACE|PREFIX|QUARANTINE_PATH|SHALLOW_FILE|GRAFT_FILE|(ALTERNATE_)?OBJECT_DIRECTOR(Y|IES))$/;

/** For background work. An empty `GIT_ASKPASS` also overrules `core.askPass`; a command keeps these, as CI passes credentials so. */
export const withoutPrompts: Environment = {
  GIT_ASKPASS: '',
  SSH_ASKPASS: 'false',
  SSH_ASKPASS_REQUIRE: 'never',
  GCM_INTERACTIVE: 'never',
};

export function gitEnvironment(env: Environment): Environment {
  return {
    GIT_ALLOW_PROTOCOL: 'https:http:ssh:git:file',
    ...Object.fromEntries(Object.entries(env).filter(([name]) => !repositoryVariables.test(name))),
    GIT_DEFAULT_HASH: 'sha1',
    GIT_TERMINAL_PROMPT: '0',
    LC_ALL: 'C',
  };
}
