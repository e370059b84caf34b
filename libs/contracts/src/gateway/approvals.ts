import type {
  CommandExecutionRequestApprovalParams,
  FileChangeRequestApprovalParams,
  FileUpdateChange,
  McpServerElicitationRequestParams,
  PermissionsRequestApprovalParams,
  SnakeCased,
  ToolRequestUserInputParams,
} from '@codex-fleet/protocol';

export interface ApprovalTicket {
  /** What to answer. It is the item's id, unless the request has no item, or the item has several requests. */
  approval_id: string;
  item_id: string;
  expires_at: string;
}

/** Each thing that Codex may wait for, by the name of its event. */
export interface ApprovalEvents {
  'item/commandExecution/requestApproval': SnakeCased<CommandExecutionRequestApprovalParams> & ApprovalTicket;
  'item/fileChange/requestApproval': SnakeCased<FileChangeRequestApprovalParams> &
    ApprovalTicket & { changes: SnakeCased<FileUpdateChange>[] };
  'item/permissions/requestApproval': SnakeCased<PermissionsRequestApprovalParams> & ApprovalTicket;
  'item/tool/requestUserInput': SnakeCased<ToolRequestUserInputParams> & ApprovalTicket;
  'mcpServer/elicitation/request': SnakeCased<McpServerElicitationRequestParams> & ApprovalTicket;
}

export type PendingApproval = {
  [Name in keyof ApprovalEvents]: { event: Name; data: ApprovalEvents[Name] };
}[keyof ApprovalEvents];

export interface ListApprovalsResponse {
  data: PendingApproval[];
}

/** `cancel` also interrupts the turn. */
export type Decision = 'approve' | 'approve_for_session' | 'decline' | 'cancel';

export interface AnswerApprovalRequest {
  decision: Decision;
  /** Also allows, for good, commands that start with these words. Any object stands for the words that Codex proposed. */
  amendments?: { execpolicy?: string[] | { command?: string[] } | null };
  /** The fields that an MCP server's form asks for. */
  content?: Record<string, unknown>;
}

export interface AnswerUserInputRequest {
  /** By question id. A question that is left out goes unanswered. */
  answers: Record<string, string | string[]>;
}

export interface ApprovalResolved {
  thread_id: string;
  approval_id: string;
  item_id: string;
  /** `withdrawn`: Codex no longer waits, as after an interrupt. */
  outcome: Decision | 'answered' | 'expired' | 'withdrawn';
}
