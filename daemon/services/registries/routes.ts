import {
  addAlternateMethod,
  listRegistriesMethod,
  removeAlternateMethod,
  setCredentialMethod,
  setDefaultRegistryMethod,
} from '../../../protocol/registries/config';
import { infoMethod, searchMethod } from '../../../protocol/registries/search';
import { type Route, route } from '../../project/route';
import { addAlternate, removeAlternate, setCredential, setDefaultRegistry } from './config-edit';
import { listRegistries } from './config-list';
import { info } from './info';
import { search } from './search';

export const registriesRoutes: readonly Route[] = [
  route(infoMethod, info),
  route(searchMethod, search),
  route(listRegistriesMethod, listRegistries),
  route(setDefaultRegistryMethod, setDefaultRegistry),
  route(addAlternateMethod, addAlternate),
  route(removeAlternateMethod, removeAlternate),
  route(setCredentialMethod, setCredential),
];
