import { Navigate, Route, Routes } from 'react-router';
import { SessionGate } from '../features/session/components/session-gate';
import { HostsPage } from './hosts-page';
import { OverviewPage } from './overview-page';
import { TopBar } from './top-bar';

export function App() {
  return (
    <SessionGate>
      <TopBar />
      <Routes>
        <Route index element={<OverviewPage />} />
        <Route path="hosts" element={<HostsPage />} />
        <Route path="*" element={<Navigate to="/" replace />} />
      </Routes>
    </SessionGate>
  );
}
