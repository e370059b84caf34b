import { randomId } from '../logins';

/** As OpenAI counts: `input` includes `cached` and `cacheWrite`, and `output` includes `reasoning`. */
export interface BilledTokens {
  input: number;
  cached: number;
  cacheWrite: number;
  output: number;
  reasoning: number;
}

export interface Answer {
  text?: string;
  /** A command for Codex to run. Codex then asks again, and gets the next answer. */
  shell?: string;
  /** A call to an MCP server's tool, which is likewise followed by another request. */
  tool?: { server: string; name: string; arguments: object };
  /** A call to one of Codex's own tools. */
  call?: { namespace?: string; name: string; arguments: object };
  compaction?: boolean;
  usage?: Partial<BilledTokens>;
  /** Awaited before answering. */
  meanwhile?: () => Promise<unknown>;
  /** Start the response and never finish it. */
  hang?: boolean;
}

export const tokensFor = (answer: Answer): BilledTokens => ({
  input: 1000,
  cached: 400,
  cacheWrite: 0,
  output: 50,
  reasoning: 20,
  ...answer.usage,
});

const functionCall = (name: string, input: object, namespace?: string) => ({
  type: 'function_call',
  id: randomId('fc_'),
  call_id: randomId('call_'),
  name,
  namespace,
  arguments: JSON.stringify(input),
});

function outputItem({ text = 'Hello from the fake.', shell, tool, call, compaction }: Answer): object {
  if (compaction) return { type: 'compaction', encrypted_content: 'summary' };
  if (call) return functionCall(call.name, call.arguments, call.namespace);
  if (shell !== undefined) return functionCall('exec_command', { cmd: shell, login: false });
  if (tool) return functionCall(tool.name, tool.arguments, `mcp__${tool.server}`);
  return { type: 'message', role: 'assistant', id: randomId('msg_'), content: [{ type: 'output_text', text }] };
}

/** The answer as a Responses API event stream. */
export function eventStream(id: string, answer: Answer): string {
  const { input, cached, cacheWrite, output, reasoning } = tokensFor(answer);
  const usage = {
    input_tokens: input,
    input_tokens_details: { cached_tokens: cached, cache_write_tokens: cacheWrite },
    output_tokens: output,
    output_tokens_details: { reasoning_tokens: reasoning },
    total_tokens: input + output,
  };
  const events = [
    { type: 'response.created', response: { id } },
    { type: 'response.output_item.done', item: outputItem(answer) },
    { type: 'response.completed', response: { id, usage } },
  ];
  return events
    .slice(0, answer.hang ? 1 : undefined)
    .map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`)
    .join('');
}
