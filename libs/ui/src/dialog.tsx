import { Dialog as BaseDialog } from '@base-ui/react/dialog';
import { type ReactNode, useEffect } from 'react';
import styles from './dialog.module.css';
import { PAGE_ID } from './layout';

interface DialogProps {
  title: string;
  description?: ReactNode;
  /** For text that should not wrap, such as a diff. */
  wide?: true;
  /** For a long form, which then starts higher up. */
  tall?: true;
  onClose: () => void;
  children: ReactNode;
}

/** Base UI gives the focus back to what opened the dialog, which the dialog's own action may have removed. */
function keepFocusInPage(): void {
  if (document.activeElement === document.body && !document.querySelector('[role="dialog"]'))
    document.getElementById(PAGE_ID)?.focus({ preventScroll: true });
}

/** Open for as long as it is rendered, so its state starts afresh each time. A stray click outside does not close it. */
export function Dialog({ title, description, wide, tall, onClose, children }: DialogProps) {
  useEffect(() => () => void setTimeout(keepFocusInPage), []);
  return (
    <BaseDialog.Root open onOpenChange={onClose} disablePointerDismissal>
      <BaseDialog.Portal>
        <BaseDialog.Backdrop className={styles.backdrop} />
        <BaseDialog.Popup className={styles.popup} data-wide={wide} data-tall={tall}>
          <header>
            <BaseDialog.Title className={styles.title}>{title}</BaseDialog.Title>
            {description && (
              <BaseDialog.Description className={styles.description}>{description}</BaseDialog.Description>
            )}
          </header>
          {children}
        </BaseDialog.Popup>
      </BaseDialog.Portal>
    </BaseDialog.Root>
  );
}

export function DialogActions({ children }: { children: ReactNode }) {
  return <div className={styles.actions}>{children}</div>;
}
