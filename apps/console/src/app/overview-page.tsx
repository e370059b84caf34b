import type { LoginStatusResponse, OverviewResponse } from '@codex-fleet/contracts';
import { Page, QueryView, Split, Stack } from '@codex-fleet/ui';
import { AddHostButton } from '../features/hosts/components/add-host-button';
import { LoginCard } from '../features/login/components/login-card';
import { LoginActions, SignInProvider } from '../features/login/components/sign-in';
import { Attention } from '../features/overview/components/attention';
import { FirstRun, isFirstRun } from '../features/overview/components/first-run';
import { QuotaCard } from '../features/quota/components/quota-card';
import { RecentUsage } from '../features/usage/components/recent-usage';
import { SpendSummary } from '../features/usage/components/spend-summary';
import { TopHosts } from '../features/usage/components/top-hosts';
import { useLogin, useOverview } from '../shared/queries';

const FIRST_RUN_POLL_MS = 2000;
const POLL_MS = 10_000;

function Dashboard({ overview, login }: { overview: OverviewResponse; login: LoginStatusResponse }) {
  const hasLogin = overview.has_canonical_auth;
  const hasUsage = overview.tokens.events > 0;
  return (
    <>
      {isFirstRun(overview) && (
        <FirstRun overview={overview} signIn={<LoginActions status={login} />} addHost={<AddHostButton />} />
      )}
      <Attention overview={overview} login={login} isSetUp={hasLogin || hasUsage} />
      {hasUsage && <SpendSummary overview={overview} />}
      <Split>
        <Stack>
          {hasLogin && <QuotaCard overview={overview} />}
          {hasUsage && <RecentUsage />}
        </Stack>
        <Stack>
          {hasLogin && <LoginCard status={login} />}
          {hasUsage && <TopHosts />}
        </Stack>
      </Split>
    </>
  );
}

export function OverviewPage() {
  const overview = useOverview({
    refetchInterval: ({ state: { data } }) => (data && isFirstRun(data) ? FIRST_RUN_POLL_MS : POLL_MS),
  });
  const login = useLogin();
  return (
    <Page title="Overview" description="Costs are estimates at API prices, not a bill. Days are UTC.">
      <SignInProvider>
        <QueryView query={overview} what="the overview">
          {(facts) => (
            <QueryView query={login} what="the login">
              {(status) => <Dashboard overview={facts} login={status} />}
            </QueryView>
          )}
        </QueryView>
      </SignInProvider>
    </Page>
  );
}
