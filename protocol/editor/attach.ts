import { defineMethod } from '../method';

/** After its answer, the connection speaks the language server protocol, with the settings of this request. */
export const attachLanguageServerMethod = defineMethod('lsp/attach', {}).returning<{ readonly attached: true }>();
