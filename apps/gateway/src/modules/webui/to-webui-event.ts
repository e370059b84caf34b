import { commandOf, type GatewayEvent, type Item, type WebUiEvents } from '@codex-fleet/contracts/gateway';

export type WebUiEvent = { [Name in keyof WebUiEvents]: [Name, WebUiEvents[Name]] }[keyof WebUiEvents];

function toolOf(item: Item): WebUiEvents['tool'] | undefined {
  if (item.type === 'commandExecution') return { name: 'Bash', detail: commandOf(item) };
  if (item.type === 'fileChange') return { name: 'Edit', detail: 'apply_patch' };
  if (item.type === 'mcpToolCall') return { name: 'MCP', detail: `${item.server}.${item.tool}` };
  return item.type === 'webSearch' ? { name: 'WebSearch', detail: item.query } : undefined;
}

function endOf(item: Item): WebUiEvent | undefined {
  if (item.type === 'agentMessage') return ['message', { text: item.text }];
  const tool = 'status' in item && item.status === 'failed' && toolOf(item);
  return tool ? ['error', { text: `${tool.name} failed: ${tool.detail}` }] : undefined;
}

/** What this API says of one of its thread's events, if anything. */
export function toWebUiEvent({ event, data }: GatewayEvent): WebUiEvent | undefined {
  if (event === 'item/agentMessage/delta') return ['delta', { text: data.delta }];
  if (event === 'item/completed') return endOf(data.item);
  if (event === 'warning') return ['system', { text: data.message }];
  if (event === 'item/started') {
    const tool = toolOf(data.item);
    return tool && ['tool', tool];
  }
  if (event === 'turn/completed') {
    if (data.status === 'failed') return ['error', { text: data.error?.message ?? 'The task failed' }];
    return ['system', { text: data.status === 'success' ? 'Task complete' : 'Task interrupted' }];
  }
  if (!('expires_at' in data)) return undefined;
  const route = `/api/v2/threads/${data.thread_id}/${event === 'item/tool/requestUserInput' ? 'user-input' : 'approvals'}/${data.approval_id}`;
  return ['system', { text: `Codex waits for an answer, on the chat page or at POST ${route}` }];
}
