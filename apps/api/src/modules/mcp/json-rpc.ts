import { objectOf } from '@codex-fleet/util/json';
import {
  InMemoryTransport,
  isJSONRPCNotification,
  isJSONRPCRequest,
  type JSONRPCMessage,
  type McpServer,
  UnsupportedProtocolVersionError,
} from '@modelcontextprotocol/server';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { agreedVersion, ALL_VERSIONS } from './protocol-versions';

const PARSE_ERROR = -32700;
const INVALID_REQUEST = -32600;
const MAX_ANSWER_MIB = 8;

const METHOD_ALIASES = new Map([
  ['list_tools', 'tools/list'],
  ['call_tool', 'tools/call'],
  ['list_resources', 'resources/list'],
  ['read_resource', 'resources/read'],
  ['list_resource_templates', 'resources/templates/list'],
]);

export function rpcError(code: number, message: string, id?: unknown, data?: unknown): object {
  return {
    jsonrpc: '2.0',
    id: typeof id === 'string' || typeof id === 'number' ? id : null,
    error: { code, message, data },
  };
}

export const invalidRequest = (problem: string, id?: unknown): object =>
  rpcError(INVALID_REQUEST, `Invalid Request: ${problem}`, id);

export const parseError = (problem: string): object => rpcError(PARSE_ERROR, `Parse error: ${problem}`);

export function unsupportedVersion(requested: string, id: unknown): object {
  const { code, message, data } = new UnsupportedProtocolVersionError({ supported: ALL_VERSIONS, requested });
  return rpcError(code, message, id, data);
}

/** Takes what hand-written scripts send, and the SDK would refuse: older method names, and a bare `initialize`. */
function tidied(message: unknown): unknown {
  const { jsonrpc, id, method: given, params } = objectOf(message);
  if (typeof given !== 'string') return message;
  const method = METHOD_ALIASES.get(given) ?? given.replaceAll('.', '/');
  const initializeParams = {
    protocolVersion: agreedVersion(objectOf(params).protocolVersion),
    capabilities: {},
    clientInfo: { name: 'unknown', version: '0' },
  };
  return {
    jsonrpc,
    ...(id !== undefined && { id }),
    method,
    params: method === 'initialize' ? initializeParams : objectOf(params),
  };
}

/**
 * Answers the messages one after another, with undefined for a notification. Not the SDK's HTTP transport,
 * which refuses plain curl, and refuses a whole batch over one bad message.
 */
export async function answerAll(server: McpServer, messages: unknown[]): Promise<(object | undefined)[]> {
  const [ours, theirs] = InMemoryTransport.createLinkedPair();
  await server.connect(theirs);
  const ask = (request: JSONRPCMessage) =>
    new Promise<object>((resolve, reject) => {
      ours.onmessage = resolve;
      ours.send(request).catch(reject);
    });

  let size = 0;
  const answer = async (message: unknown): Promise<object | undefined> => {
    if (isJSONRPCNotification(message)) return undefined;
    if (!isJSONRPCRequest(message)) return invalidRequest('not a JSON-RPC 2.0 request', objectOf(message).id);
    if (size > MAX_ANSWER_MIB * 1024 * 1024)
      return invalidRequest(`not run, as this batch's answers already pass ${MAX_ANSWER_MIB} MiB`, message.id);
    const reply = await ask(message);
    size += Buffer.byteLength(JSON.stringify(reply));
    return reply;
  };

  try {
    const answers: (object | undefined)[] = [];
    for (const message of messages) {
      answers.push(await answer(tidied(message)));
      // SQLite never yields, so other hosts would otherwise wait for the whole batch.
      await nextTurn();
    }
    return answers;
  } finally {
    await server.close();
  }
}
