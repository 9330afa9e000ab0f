import {
  addAlternateMethod,
  listRegistriesMethod,
  removeAlternateMethod,
  setCredentialMethod,
  setDefaultRegistryMethod,
} from '../../../protocol/registries/config';
import { loginMethod, loginTargetMethod, logoutMethod, whoamiMethod } from '../../../protocol/registries/login';
import { infoMethod, searchMethod } from '../../../protocol/registries/search';
import { type Route, route } from '../../project/route';
import { addAlternate, removeAlternate, setCredential, setDefaultRegistry } from './config-edit';
import { listRegistries } from './config-list';
import { info } from './info';
import { login, loginTarget, logout, whoami } from './login';
import { search } from './search';

export const registriesRoutes: readonly Route[] = [
  route(infoMethod, info),
  route(searchMethod, search),
  route(listRegistriesMethod, listRegistries),
  route(setDefaultRegistryMethod, setDefaultRegistry),
  route(addAlternateMethod, addAlternate),
  route(removeAlternateMethod, removeAlternate),
  route(setCredentialMethod, setCredential),
  route(loginTargetMethod, (context, { at }) => ({ registry: loginTarget(context, at).text })),
  route(loginMethod, login, { inProcessOnly: true }),
  route(logoutMethod, logout),
  route(whoamiMethod, whoami),
];
