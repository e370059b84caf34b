import type { NudgeReason, RedeemResetResponse } from '@codex-fleet/contracts';
import {
  Button,
  Card,
  ConfirmDialog,
  Dialog,
  DialogActions,
  ErrorNotice,
  List,
  ListItem,
  Muted,
  Notice,
  type Option,
  SelectField,
  type Tone,
} from '@codex-fleet/ui';
import { useState } from 'react';
import { pluralize } from '../../../shared/format';
import { useAccount, useNudgeOwner, useRedeemReset } from '../api';

const OUTCOMES: Record<RedeemResetResponse['outcome'], { tone: Tone; text: string }> = {
  reset: { tone: 'good', text: 'The quota is reset.' },
  already_redeemed: { tone: 'good', text: 'The quota is reset. The earlier attempt had gone through.' },
  nothing_to_reset: { tone: 'warning', text: 'There is nothing to reset, so no reset was spent.' },
  no_credit: { tone: 'warning', text: 'The account has no reset left.' },
};

// Not `crypto.randomUUID`, which browsers offer only on HTTPS and localhost.
const newKey = (): string =>
  'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, () =>
    ((crypto.getRandomValues(new Uint8Array(1))[0] ?? 0) % 16).toString(16),
  );

const PENDING_KEY = 'reset key';

/** It stays until ChatGPT has answered, so another try, even after a reload, cannot spend a second reset. */
function pendingKey(): string {
  const key = sessionStorage.getItem(PENDING_KEY) ?? newKey();
  sessionStorage.setItem(PENDING_KEY, key);
  return key;
}

const REASONS: Option<NudgeReason>[] = [
  ['usage_limit', 'The usage limit is reached'],
  ['credits', 'The credits are used up'],
];

function NudgeDialog({ nudge, onClose }: { nudge: ReturnType<typeof useNudgeOwner>; onClose: () => void }) {
  const [reason, setReason] = useState<NudgeReason>('usage_limit');
  return (
    <Dialog title="Email the workspace's owner?" description="ChatGPT writes and sends the email." onClose={onClose}>
      <SelectField label="Reason" options={REASONS} value={reason} onValueChange={setReason} />
      <ErrorNotice error={nudge.error} />
      <DialogActions>
        <Button onClick={onClose}>Cancel</Button>
        <Button
          variant="primary"
          busy={nudge.isPending}
          onClick={() => nudge.mutate({ reason }, { onSuccess: onClose })}
        >
          Send email
        </Button>
      </DialogActions>
    </Dialog>
  );
}

export function QuotaRemedies() {
  const available = useAccount().data?.resets_available ?? null;
  const [redeem, nudge] = [useRedeemReset(), useNudgeOwner()];
  const [asking, setAsking] = useState<'reset' | 'nudge'>();
  const outcome = redeem.data && OUTCOMES[redeem.data.outcome];
  const close = () => setAsking(undefined);
  const redeemed = () => {
    sessionStorage.removeItem(PENDING_KEY);
    close();
  };

  return (
    <Card title="If the quota runs out">
      <List>
        <ListItem
          action={
            <Button disabled={!available} onClick={() => setAsking('reset')}>
              Redeem a reset…
            </Button>
          }
        >
          Earned resets
          <Muted>
            {available === null ? 'ChatGPT has reported none.' : `${pluralize(available, 'reset')} available.`}
          </Muted>
        </ListItem>
        <ListItem action={<Button onClick={() => setAsking('nudge')}>Email the owner…</Button>}>
          Ask the workspace's owner
          <Muted>On a workspace plan, ChatGPT can email its owner.</Muted>
        </ListItem>
      </List>
      {outcome && <Notice tone={outcome.tone}>{outcome.text}</Notice>}
      {nudge.data && (
        <Notice tone="info">
          {nudge.data.status === 'sent'
            ? 'The email is sent.'
            : 'No email was sent, because the owner was told a short while ago.'}
        </Notice>
      )}
      {asking === 'reset' && (
        <ConfirmDialog
          title="Redeem a reset?"
          action="Redeem one reset"
          progress={redeem}
          onConfirm={() => redeem.mutate({ idempotency_key: pendingKey() }, { onSuccess: redeemed })}
          onClose={close}
        >
          It clears the quota that has been used. This uses up one reset, and you cannot undo it.
        </ConfirmDialog>
      )}
      {asking === 'nudge' && <NudgeDialog nudge={nudge} onClose={close} />}
    </Card>
  );
}
