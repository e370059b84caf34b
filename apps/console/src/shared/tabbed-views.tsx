import { Tabs } from '@codex-fleet/ui';
import type { ReactNode } from 'react';
import { Navigate, NavLink, Route, Routes } from 'react-router';

/** The first view's path is empty. */
export function TabbedViews({ base, views }: { base: string; views: [path: string, name: string, view: ReactNode][] }) {
  return (
    <>
      <Tabs label="Views">
        {views.map(([path, name]) => (
          <NavLink key={path} to={path ? `${base}/${path}` : base} end>
            {name}
          </NavLink>
        ))}
      </Tabs>
      <Routes>
        {views.map(([path, , view]) => (
          <Route key={path} path={path} element={view} />
        ))}
        <Route path="*" element={<Navigate to={base} replace />} />
      </Routes>
    </>
  );
}
