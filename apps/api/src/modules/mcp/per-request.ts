import { type JsonObject, parseJsonObject } from '@codex-fleet/util/json';
import { createMcpHandler, type McpServer } from '@modelcontextprotocol/server';
import type { IncomingHttpHeaders } from 'node:http';

/** Never called. The SDK takes a request only with an address. */
const ADDRESS = 'http://localhost/mcp';

/** Answers a message of the protocol that has no handshake. The SDK holds its headers against its body. */
export async function answerPerRequest(
  createServer: () => McpServer,
  sent: IncomingHttpHeaders,
  message: unknown,
): Promise<{ status: number; answer?: JsonObject }> {
  const headers = new Headers({ 'content-type': 'application/json', accept: 'application/json, text/event-stream' });
  for (const [name, value] of Object.entries(sent)) if (name.startsWith('mcp-')) headers.set(name, String(value));
  // The server announces no changes, so a subscription would only hold a connection open.
  const handler = createMcpHandler(createServer, { legacy: 'reject', maxSubscriptions: 0 });
  try {
    const response = await handler.fetch(new Request(ADDRESS, { method: 'POST', headers }), { parsedBody: message });
    return { status: response.status, answer: parseJsonObject(await response.text()) };
  } finally {
    await handler.close();
  }
}
