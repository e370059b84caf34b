import { Menu as BaseMenu } from '@base-ui/react/menu';
import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from './button';
import styles from './menu.module.css';

export function Menu({ label, children }: { label: string; children: ReactNode }) {
  return (
    <BaseMenu.Root>
      <BaseMenu.Trigger aria-label={label} render={<Button variant="quiet" />}>
        <Ellipsis />
      </BaseMenu.Trigger>
      <BaseMenu.Portal>
        <BaseMenu.Positioner align="end" sideOffset={4}>
          <BaseMenu.Popup className={styles.popup}>{children}</BaseMenu.Popup>
        </BaseMenu.Positioner>
      </BaseMenu.Portal>
    </BaseMenu.Root>
  );
}

interface MenuItemProps {
  onClick: () => void;
  danger?: true;
  children: ReactNode;
}

export function MenuItem({ danger, ...props }: MenuItemProps) {
  return <BaseMenu.Item className={styles.item} data-danger={danger} {...props} />;
}
