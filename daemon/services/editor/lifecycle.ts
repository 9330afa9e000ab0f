import { ErrorCodes, Message, type MessageStrategy, type MessageWriter, type ResponseMessage } from 'vscode-jsonrpc';

const refusals = {
  new: { code: ErrorCodes.ServerNotInitialized, message: 'the first request must be `initialize`' },
  running: { code: ErrorCodes.InvalidRequest, message: 'the server is initialized already' },
  'shut-down': { code: ErrorCodes.InvalidRequest, message: 'the server has been shut down' },
};

/**
 * Refuses requests and drops notifications outside `initialize` and `shutdown`, which the library leaves to its user.
 * A file that was opened any sooner would be worked on before the editor has said whether it trusts the project.
 */
export function lifecycleOn(writer: MessageWriter): MessageStrategy {
  let phase: keyof typeof refusals = 'new';
  return {
    handleMessage(message, handle) {
      if (Message.isNotification(message) && phase !== 'running' && message.method !== 'exit') return;
      if (Message.isRequest(message)) {
        if (phase !== (message.method === 'initialize' ? 'new' : 'running')) {
          const response: ResponseMessage = { jsonrpc: '2.0', id: message.id, error: refusals[phase] };
          return writer.write(response);
        }
        phase = message.method === 'shutdown' ? 'shut-down' : 'running';
      }
      return handle(message);
    },
  };
}
