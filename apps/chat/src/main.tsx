import '@codex-fleet/ui/theme.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { BrowserRouter } from 'react-router';
import { App } from './app/app';
import { SignInGate } from './features/session/sign-in-gate';
import { queryClient } from './shared/gateway';

const root = document.getElementById('root');
if (!root) throw new Error('index.html has no #root');

createRoot(root).render(
  <QueryClientProvider client={queryClient}>
    <BrowserRouter>
      <SignInGate>
        <App />
      </SignInGate>
    </BrowserRouter>
  </QueryClientProvider>,
);
