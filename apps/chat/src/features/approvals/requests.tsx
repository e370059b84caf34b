import type { PendingApproval } from '@codex-fleet/client';
import { ApprovalCard } from './approval-card';
import styles from './card.module.css';
import { QuestionCard } from './question-card';

interface RequestsProps {
  threadId: string;
  cwd: string;
  requests: PendingApproval[];
}

/** What Codex waits for. It stands outside the transcript, so that it cannot scroll out of sight. */
export function Requests({ threadId, cwd, requests }: RequestsProps) {
  return (
    <div className={styles.requests} aria-live="polite">
      {requests.map((request) =>
        request.event === 'item/tool/requestUserInput' ? (
          <QuestionCard key={request.data.approval_id} threadId={threadId} request={request.data} />
        ) : (
          <ApprovalCard key={request.data.approval_id} threadId={threadId} cwd={cwd} request={request} />
        ),
      )}
    </div>
  );
}
