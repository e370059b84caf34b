import { Tabs } from '@codex-fleet/ui';
import { NavLink } from 'react-router';
import { JOIN_KEYS_PATH } from '../../../shared/links';

export function HostsTabs() {
  return (
    <Tabs label="Views">
      <NavLink to="/hosts" end>
        Hosts
      </NavLink>
      <NavLink to={JOIN_KEYS_PATH}>Join keys</NavLink>
    </Tabs>
  );
}
