import type { LoginInfo, RunnerRunResponse } from '@codex-fleet/contracts';
import { Badge, Button, ButtonGroup, Card, ErrorNotice, Facts, Muted, Notice, QueryView } from '@codex-fleet/ui';
import { RelativeTime } from '../../../shared/times';
import { useRunner, useRunRunner } from '../api';

function Outcome({ run: { reason, applied } }: { run: RunnerRunResponse }) {
  if (reason) return <Notice tone="danger">{reason}</Notice>;
  return <Notice tone="good">{applied ? 'The login is refreshed, and works.' : 'The login works.'}</Notice>;
}

export function RunnerCard({ login }: { login: LoginInfo | null }) {
  const query = useRunner();
  const run = useRunRunner();
  const state = query.data?.enabled ? query.data.runner_state : null;
  const isBusy = run.isPending || !login;
  const isPersonalToken = login?.kind === 'personal_access_token';
  return (
    <Card
      title="Runner"
      actions={
        state && (
          <Badge tone={state === 'ok' ? 'good' : 'danger'}>
            {state === 'ok' ? 'Last check passed' : 'Last check failed'}
          </Badge>
        )
      }
    >
      <QueryView query={query} what="the runner">
        {(runner) =>
          runner.enabled ? (
            <>
              <Facts
                of={{
                  'Where it runs': runner.runner_url ?? 'On this server',
                  'Last passed': <RelativeTime time={runner.runner_last_ok} />,
                  'Last failed': <RelativeTime time={runner.runner_last_fail} />,
                  Reason: state === 'fail' && runner.latest_validation?.reason,
                  'Checks in the last 24 hours': runner.counts.validations_24h,
                  'Refreshes in the last 24 hours': runner.counts.runner_store_24h,
                }}
              />
              <ButtonGroup>
                <Button busy={isBusy} onClick={() => run.mutate({})}>
                  Check now
                </Button>
                {!isPersonalToken && (
                  <Button busy={isBusy} onClick={() => run.mutate({ refresh: true })}>
                    Refresh now
                  </Button>
                )}
                <Button
                  busy={isBusy}
                  title="This uses a few tokens of the quota"
                  onClick={() => run.mutate({ turn: true })}
                >
                  Send a test prompt
                </Button>
              </ButtonGroup>
              <ErrorNotice error={run.error} />
              {run.data && <Outcome run={run.data} />}
            </>
          ) : (
            <Muted>
              {isPersonalToken
                ? 'The runner is off, so nothing checks the token.'
                : 'The runner is off. Hosts with the whole login refresh it themselves, and two that do so at once can end it. Hosts with the access token only stop when it expires.'}{' '}
              To turn it on, start the server without <code>AUTH_RUNNER=off</code>.
            </Muted>
          )
        }
      </QueryView>
    </Card>
  );
}
