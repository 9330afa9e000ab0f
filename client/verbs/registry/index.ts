import type { Verb } from '../../command-line/verb';
import { addAlternate, listRegistries, removeAlternate, setCredential, setDefault } from './config';
import { info } from './info';
import { auditMirror, syncMirror } from './mirror';
import { search } from './search';
import { serveMirror, serveRegistry } from './serve';
import { exportRegistry, importRegistry } from './transfer';

export const registryVerbs: readonly Verb[] = [
  info,
  search,
  listRegistries,
  setDefault,
  addAlternate,
  removeAlternate,
  setCredential,
  serveRegistry,
  importRegistry,
  exportRegistry,
  syncMirror,
  serveMirror,
  auditMirror,
];
