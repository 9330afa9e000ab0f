import { attachLanguageServerMethod } from '../../../protocol/editor/attach';
import { type Route, route } from '../../project/route';

export const editorRoutes: readonly Route[] = [
  route(
    attachLanguageServerMethod,
    async (context, _params, { reader, writer }) => {
      const { serveEditor } = await import('./server');
      serveEditor(context, reader, writer);
      return { attached: true } as const;
    },
    { lasting: true },
  ),
];
