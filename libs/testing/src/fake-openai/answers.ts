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
  /** The text, streamed in these pieces. A function among them is awaited before the next piece. */
  pieces?: (string | (() => Promise<unknown>))[];
  /** Whole messages that come first. */
  messages?: string[];
  /** A summary of reasoning, which comes before the rest. */
  thought?: string;
  /** A command for Codex to run. Codex then asks again, and gets the next answer. */
  shell?: string;
  /** Why that command must leave the sandbox, which makes Codex ask for approval. */
  justification?: string;
  /** Changes to files, in the format of Codex's `apply_patch`, without its first and last lines. */
  patch?: string;
  /** A call to an MCP server's tool, which is likewise followed by another request. */
  tool?: { server: string; name: string; arguments: object };
  /** A call to one of Codex's own tools. */
  call?: { namespace?: string; name: string; arguments: object };
  compaction?: boolean;
  usage?: Partial<BilledTokens>;
  /** Awaited before answering. */
  meanwhile?: () => Promise<unknown>;
  /** Refuse the request, which fails the turn. */
  refusal?: string;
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

function toolCall({ shell, justification, patch, tool, call, compaction }: Answer): object | undefined {
  if (compaction) return { type: 'compaction', encrypted_content: 'summary' };
  if (call) return functionCall(call.name, call.arguments, call.namespace);
  if (tool) return functionCall(tool.name, tool.arguments, `mcp__${tool.server}`);
  if (patch !== undefined) {
    const input = `*** Begin Patch\n${patch}\n*** End Patch\n`;
    return { type: 'custom_tool_call', call_id: randomId('call_'), name: 'apply_patch', input };
  }
  const escalation = justification && { sandbox_permissions: 'require_escalated', justification };
  return shell === undefined ? undefined : functionCall('exec_command', { cmd: shell, login: false, ...escalation });
}

const event = (type: string, fields: object): string =>
  `event: response.${type}\ndata: ${JSON.stringify({ type: `response.${type}`, ...fields })}\n\n`;

function* reasoningEvents(text: string): Generator<string> {
  const item = { type: 'reasoning', id: randomId('rs_'), summary: [] };
  yield event('output_item.added', { item });
  yield event('reasoning_summary_text.delta', { item_id: item.id, summary_index: 0, delta: text });
  yield event('reasoning_summary_text.done', { item_id: item.id, summary_index: 0, text });
  yield event('output_item.done', { item: { ...item, summary: [{ type: 'summary_text', text }] } });
}

async function* messageEvents({ text = 'Hello from the fake.', pieces }: Answer): AsyncGenerator<string> {
  const item = { type: 'message', role: 'assistant', id: randomId('msg_'), content: [] };
  if (pieces) yield event('output_item.added', { item });
  for (const piece of pieces ?? []) {
    if (typeof piece === 'string') yield event('output_text.delta', { item_id: item.id, delta: piece });
    else await piece();
  }
  const whole = pieces?.filter((piece) => typeof piece === 'string').join('') ?? text;
  yield event('output_item.done', { item: { ...item, content: [{ type: 'output_text', text: whole }] } });
}

/** The answer as a Responses API event stream. */
export async function* eventStream(id: string, answer: Answer): AsyncGenerator<string> {
  yield event('created', { response: { id } });
  if (answer.hang) return;
  if (answer.thought) yield* reasoningEvents(answer.thought);
  for (const text of answer.messages ?? []) yield* messageEvents({ text });
  const item = toolCall(answer);
  if (item) yield event('output_item.done', { item });
  else if (!answer.messages) yield* messageEvents(answer);

  const { input, cached, cacheWrite, output, reasoning } = tokensFor(answer);
  const usage = {
    input_tokens: input,
    input_tokens_details: { cached_tokens: cached, cache_write_tokens: cacheWrite },
    output_tokens: output,
    output_tokens_details: { reasoning_tokens: reasoning },
    total_tokens: input + output,
  };
  yield event('completed', { response: { id, usage } });
}
