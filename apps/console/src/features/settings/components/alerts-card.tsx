import type { AlertDeliveryInfo, Webhook, WebhookFormat } from '@codex-fleet/contracts';
import {
  Button,
  ButtonGroup,
  Card,
  ConfirmDialog,
  ErrorNotice,
  List,
  ListItem,
  Muted,
  Notice,
  QueryView,
  SelectField,
  TextField,
} from '@codex-fleet/ui';
import { useState } from 'react';
import { SettingForm } from '../../../shared/setting-form';
import { RelativeTime } from '../../../shared/times';
import { useRemoveWebhook, useTestWebhook, useWebhooks } from '../api';

const FORMATS: Record<WebhookFormat, string> = { json: 'Plain JSON', slack: 'Slack', discord: 'Discord', ntfy: 'ntfy' };
const DELIVERY_STATES: Record<AlertDeliveryInfo['status'], string> = {
  sent: 'was sent',
  pending: 'is waiting to be sent',
  failed: 'could not be sent',
};

function LatestAlert({ alert }: { alert: AlertDeliveryInfo | null }) {
  if (!alert) return 'The server has sent it no alert yet.';
  return (
    <>
      The latest alert, from <RelativeTime time={alert.created_at} />, {DELIVERY_STATES[alert.status]}.
      {alert.error && ` ${alert.error}.`}
    </>
  );
}

function WebhookItem({ webhook: { id, origin, format, latest_alert } }: { webhook: Webhook }) {
  const [isRemoving, setRemoving] = useState(false);
  const test = useTestWebhook(id);
  const remove = useRemoveWebhook(id);
  const actions = (
    <ButtonGroup>
      <Button busy={test.isPending} onClick={() => test.mutate({})}>
        Send a test
      </Button>
      <Button onClick={() => setRemoving(true)}>Remove</Button>
    </ButtonGroup>
  );
  return (
    <ListItem action={actions}>
      <strong>{origin}</strong>
      <Muted>
        {FORMATS[format]}. <LatestAlert alert={latest_alert} />
      </Muted>
      <ErrorNotice error={test.error} />
      {test.data && (
        <Notice tone={test.data.delivered ? 'good' : 'warning'}>{test.data.error ?? 'The test was delivered'}.</Notice>
      )}
      {isRemoving && (
        <ConfirmDialog
          title={`Stop sending alerts to ${origin}?`}
          action="Remove webhook"
          progress={remove}
          onConfirm={() => remove.mutate()}
          onClose={() => setRemoving(false)}
        >
          The server deletes its URL, and drops the alerts that are still waiting to be sent to it.
        </ConfirmDialog>
      )}
    </ListItem>
  );
}

export function AlertsCard() {
  return (
    <Card
      title="Alerts"
      description="The server calls these webhooks when something stops the hosts or soon will, and again when it is over. It also tells you when a host replaces the login, or a host's key is refused from a new address."
    >
      <QueryView query={useWebhooks()} what="the webhooks">
        {({ webhooks }) =>
          webhooks.length > 0 && (
            <List>
              {webhooks.map((webhook) => (
                <WebhookItem key={webhook.id} webhook={webhook} />
              ))}
            </List>
          )
        }
      </QueryView>
      <SettingForm saved={{ url: '', format: 'json' }} path="webhooks" action="Add webhook">
        {(field) => (
          <>
            <TextField label="Webhook URL" type="url" autoComplete="off" required {...field('url')} />
            <SelectField label="Format" options={Object.entries(FORMATS)} {...field('format')} />
          </>
        )}
      </SettingForm>
    </Card>
  );
}
