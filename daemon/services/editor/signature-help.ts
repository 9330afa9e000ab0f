import type { SignatureHelp, SignatureHelpParams } from 'vscode-languageserver';
import type { Editor } from './editor';
import { describeSymbol } from './symbols/describe-symbol';

export async function signatureHelpAt(editor: Editor, params: SignatureHelpParams): Promise<SignatureHelp | null> {
  const { scope, cursor: { call } = {} } = (await editor.codeContextAt(params)) ?? {};
  const symbol = call && scope?.symbolAt(call.callee);
  const { signature, parameters, doc } = symbol ? describeSymbol(symbol) : {};
  if (!call || !signature || !parameters) return null;

  // One parameter's text may turn up inside another's, so offsets are better where the editor knows them.
  const takesOffsets =
    editor.client.textDocument?.signatureHelp?.signatureInformation?.parameterInformation?.labelOffsetSupport;
  let end = signature.indexOf('(');
  const labels = parameters.map((text): string | [number, number] => {
    const start = signature.indexOf(text, end);
    end = start + text.length;
    return takesOffsets ? [start, end] : text;
  });
  return {
    signatures: [{ label: signature, documentation: doc, parameters: labels.map((label) => ({ label })) }],
    activeSignature: 0,
    activeParameter: call.argument,
  };
}
