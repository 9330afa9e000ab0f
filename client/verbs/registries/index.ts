import type { Verb } from '../../command-line/verb';
import { exportRegistry, importRegistry } from '../hosting/import-export';
import { auditMirror, syncMirror } from '../hosting/mirror';
import { serveMirror, serveRegistry } from '../hosting/serve';
import { addAlternate, listRegistries, removeAlternate, setCredential, setDefault } from './config';
import { info } from './info';
import { search } from './search';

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
