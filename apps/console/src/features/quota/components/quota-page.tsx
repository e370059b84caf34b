import { drawsOnPlan } from '@codex-fleet/contracts';
import { Button, ErrorNotice, Notice, Page, Placeholder, QueryView, Split } from '@codex-fleet/ui';
import { Link } from 'react-router';
import { LinkButton } from '../../../shared/links';
import { useLogin, useOverview } from '../../../shared/queries';
import { useReadQuota } from '../api';
import { AccountTokens } from './account-tokens';
import { QuotaCard } from './quota-card';
import { QuotaHistory } from './quota-history';
import { QuotaRemedies } from './quota-remedies';
import { QuotaShares } from './quota-shares';

function Quota({ hasRunner }: { hasRunner: boolean }) {
  const read = useReadQuota();
  const readNow = (
    <Button busy={read.isPending} onClick={() => read.mutate({})}>
      Update now
    </Button>
  );
  return (
    <QueryView query={useOverview()} what="the quota">
      {(overview) => (
        <>
          <ErrorNotice error={read.error} />
          {overview.chatgpt_usage.status === 'ok' && overview.chatgpt_usage.error && (
            <Notice tone="warning">
              {overview.chatgpt_usage.error}. These figures are from the last good reading.
            </Notice>
          )}
          <Split>
            <QuotaCard overview={overview} actions={readNow} />
            {hasRunner ? (
              <QuotaRemedies />
            ) : (
              <Placeholder>
                The runner is off, so the server cannot show earned resets or ChatGPT's own token counts.
              </Placeholder>
            )}
          </Split>
          <QuotaHistory overview={overview} />
          <QuotaShares />
          {hasRunner && <AccountTokens />}
        </>
      )}
    </QueryView>
  );
}

export function QuotaPage() {
  return (
    <Page
      title="Quota"
      description="The ChatGPT plan's limits, which all hosts share."
      actions={<LinkButton to="/settings">Change the quota policy</LinkButton>}
    >
      <QueryView query={useLogin()} what="the login">
        {({ login, runner_enabled }) =>
          drawsOnPlan(login) ? (
            <Quota hasRunner={runner_enabled} />
          ) : (
            <Placeholder title="There is no quota to show">
              Only a ChatGPT login has one. <Link to="/login">Sign in</Link>
            </Placeholder>
          )
        }
      </QueryView>
    </Page>
  );
}
