import { Button as BaseButton } from '@base-ui/react/button';
import type { ReactNode } from 'react';
import styles from './button.module.css';

interface ButtonProps extends Omit<BaseButton.Props, 'className'> {
  variant?: 'primary' | 'secondary' | 'quiet' | 'danger';
  /** Ignores presses but keeps the focus, which `disabled` would drop. */
  busy?: boolean;
}

export function Button({ variant = 'secondary', busy = false, disabled, ...props }: ButtonProps) {
  return (
    <BaseButton
      className={styles.button}
      data-variant={variant}
      disabled={busy || disabled}
      focusableWhenDisabled={busy}
      {...props}
    />
  );
}

export function ButtonGroup({ children }: { children: ReactNode }) {
  return <div className={styles.group}>{children}</div>;
}

/** Spread this on a link to make it look like a button. It stays a link to screen readers. */
export const BUTTON_LOOK = { className: styles.button, 'data-variant': 'secondary' };
