import type { Decision, PendingApproval } from '@codex-fleet/client';
import { commandOf } from '@codex-fleet/contracts/gateway';
import { Button, CodeBlock, ErrorNotice, Muted } from '@codex-fleet/ui';
import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { FileChanges } from '../../shared/file-changes';
import { formatTime, escapeInvisible } from '../../shared/format';
import { gateway } from '../../shared/gateway';
import styles from './card.module.css';
import { McpField } from './mcp-field';
import { contentOf, type Entered, fieldsOf } from './mcp-form';

type Approval = Exclude<PendingApproval, { event: 'item/tool/requestUserInput' }>;

const QUESTIONS: Record<Approval['event'], string> = {
  'item/commandExecution/requestApproval': 'Run this command?',
  'item/fileChange/requestApproval': 'Change these files?',
  'item/permissions/requestApproval': 'Allow more than the sandbox does?',
  'mcpServer/elicitation/request': 'Allow this MCP request?',
};

const Json = ({ label, value }: { label: string; value: unknown }) => (
  <CodeBlock
    label={label}
    text={escapeInvisible(JSON.stringify(value, (_key, each: unknown) => each ?? undefined, 2))}
  />
);

function Subject({ request: { event, data }, cwd }: { request: Approval; cwd: string }) {
  switch (event) {
    case 'item/commandExecution/requestApproval':
      return (
        <>
          {data.command && <CodeBlock label="Command" text={escapeInvisible(commandOf(data))} />}
          {data.cwd && data.cwd !== cwd && <Muted>In {escapeInvisible(data.cwd)}</Muted>}
          {data.network_approval_context && <Muted>It asks to reach {data.network_approval_context.host}.</Muted>}
          {data.additional_permissions && <Json label="Permissions" value={data.additional_permissions} />}
        </>
      );
    case 'item/fileChange/requestApproval':
      return (
        <div>
          <FileChanges id={`asked ${data.item_id}`} cwd={cwd} changes={data.changes} startsOpen />
          {data.grant_root && <Muted>It also asks to write anywhere in {escapeInvisible(data.grant_root)}.</Muted>}
        </div>
      );
    case 'item/permissions/requestApproval':
      return <Json label="Permissions" value={data.permissions} />;
    case 'mcpServer/elicitation/request': {
      const parameters = (data._meta as { tool_params?: unknown } | null)?.tool_params;
      return (
        <>
          <p>
            {data.server_name}: {'message' in data ? data.message : data.description}
          </p>
          {'url' in data && <CodeBlock label="Address to open" text={escapeInvisible(data.url)} />}
          {parameters && <Json label="Arguments" value={parameters} />}
        </>
      );
    }
  }
}

export function ApprovalCard({ threadId, cwd, request }: { threadId: string; cwd: string; request: Approval }) {
  const { event, data } = request;
  const [entered, setEntered] = useState<Entered>({});
  const fields = fieldsOf('requested_schema' in data ? data.requested_schema : null, entered);
  const answer = useMutation({
    mutationFn: (decision: Decision) =>
      gateway.threads.answerApproval(threadId, data.approval_id, { decision, content: contentOf(fields) }),
  });
  const choice = (decision: Decision) => ({ busy: answer.isPending, onClick: () => answer.mutate(decision) });

  return (
    <section className={styles.card} aria-label={QUESTIONS[event]}>
      <h2>{QUESTIONS[event]}</h2>
      <div className={styles.subject}>
        {data.thread_id !== threadId && <Muted>A sub-agent is asking for this.</Muted>}
        {'reason' in data && data.reason && <p>{escapeInvisible(data.reason)}</p>}
        <Subject request={request} cwd={cwd} />
        {fields.map((field) => (
          <McpField
            key={field.name}
            field={field}
            onChange={(value) => setEntered({ ...entered, [field.name]: value })}
          />
        ))}
      </div>
      <ErrorNotice error={answer.error} />
      <div className={styles.actions}>
        <Button variant="primary" {...choice('approve')}>
          Approve
        </Button>
        <Button {...choice('decline')}>Decline</Button>
        <Button variant="quiet" {...choice('approve_for_session')}>
          Always allow in this thread
        </Button>
        <span>Expires at {formatTime(data.expires_at)}</span>
      </div>
    </section>
  );
}
