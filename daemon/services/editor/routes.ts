import { attachLanguageServerMethod } from '../../../protocol/editor/attach';
import { type Route, route } from '../../project/route';

export const editorRoutes: readonly Route[] = [
  route(
    attachLanguageServerMethod,
    async (context, _params, transport) => {
      if (!transport) throw new Error('an editor needs a stream');
      const { serveEditor } = await import('./server');
      serveEditor(context, transport.reader, transport.writer);
      return { attached: true } as const;
    },
    { lasting: true },
  ),
];
