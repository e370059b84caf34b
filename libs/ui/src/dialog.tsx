import { Dialog as BaseDialog } from '@base-ui/react/dialog';
import type { ReactNode } from 'react';
import styles from './dialog.module.css';

interface DialogProps {
  title: string;
  description?: ReactNode;
  /** For text that should not wrap, such as a diff. */
  wide?: true;
  onClose: () => void;
  children: ReactNode;
}

/** Open for as long as it is rendered, so its state starts afresh each time. A stray click outside does not close it. */
export function Dialog({ title, description, wide, onClose, children }: DialogProps) {
  return (
    <BaseDialog.Root open onOpenChange={onClose} disablePointerDismissal>
      <BaseDialog.Portal>
        <BaseDialog.Backdrop className={styles.backdrop} />
        <BaseDialog.Popup className={styles.popup} data-wide={wide}>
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
