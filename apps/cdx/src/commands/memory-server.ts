import { type JsonObject, objectOf, parseJsonObject, textOf } from '@codex-fleet/util/json';
import { explain } from '../launch/remedies';
import type { ExitStatus } from '../process/exit-status';
import type { Context } from '../runtime/context';

const [PARSE_ERROR, INTERNAL_ERROR] = [-32700, -32603];

const errorFor = (id: unknown, code: number, message: string): string =>
  JSON.stringify({ jsonrpc: '2.0', id, error: { code, message } });

const headerValue = (text: string): string =>
  /^[!-~]+$/.test(text) && !text.startsWith('=?') ? text : `=?base64?${Buffer.from(text).toString('base64')}?=`;

/** Over HTTP, MCP repeats these in headers. A message names its own protocol version if there was no handshake. */
function headersFor({ method, params }: JsonObject, agreedVersion: string | undefined): Record<string, string> {
  const { _meta, name, uri } = objectOf(params);
  const values = {
    'MCP-Protocol-Version': objectOf(_meta)['io.modelcontextprotocol/protocolVersion'] ?? agreedVersion,
    'Mcp-Method': method,
    'Mcp-Name': name ?? uri,
  };
  return Object.fromEntries(
    Object.entries(values).flatMap(([header, value]) =>
      typeof value === 'string' ? [[header, headerValue(value)]] : [],
    ),
  );
}

/** Relays MCP between Codex, on standard input and output, and the fleet's `/mcp`. It ends when its input does. */
export async function serveMemories({ fleet }: Context): Promise<ExitStatus> {
  let protocolVersion: string | undefined;

  async function answerTo(line: string): Promise<string | undefined> {
    const message = parseJsonObject(line);
    if (!message) return errorFor(null, PARSE_ERROR, 'Each line must be one JSON-RPC message');
    try {
      const answer = await fleet.client.callMemoryServer(message, headersFor(message, protocolVersion));
      if (message.method === 'initialize')
        protocolVersion = textOf(objectOf(parseJsonObject(answer ?? '')?.result).protocolVersion);
      return answer;
    } catch (error) {
      return message.id === undefined ? undefined : errorFor(message.id, INTERNAL_ERROR, explain(error));
    }
  }

  // A pipe takes a long answer in parts, and cdx must not exit before the last.
  const reply = (answer: string | undefined) =>
    new Promise((resolve) => (answer ? process.stdout.write(`${answer}\n`, resolve) : resolve(undefined)));
  process.stdout.on('error', () => process.exit(0));
  const pending = new Set<Promise<unknown>>();
  const { createInterface } = await import('node:readline');
  for await (const line of createInterface({ input: process.stdin })) {
    if (!line.trim()) continue;
    const replied: Promise<unknown> = answerTo(line)
      .then(reply)
      .finally(() => pending.delete(replied));
    pending.add(replied);
  }
  await Promise.all(pending);
  return { code: 0 };
}
