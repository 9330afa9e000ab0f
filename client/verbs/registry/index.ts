import type { Verb } from '../../command-line/verb';
import { addAlternate, listRegistries, removeAlternate, setCredential, setDefault } from './config';
import { info } from './info';
import { auditMirror, syncMirror } from './mirror';
import { search } from './search';
import { serveMirror, serveRegistry } from './serve';

export const registryVerbs: readonly Verb[] = [
  info,
  search,
  listRegistries,
  setDefault,
  addAlternate,
  removeAlternate,
  setCredential,
  serveRegistry,
  syncMirror,
  serveMirror,
  auditMirror,
];
