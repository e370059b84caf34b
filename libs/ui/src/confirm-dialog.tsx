import type { ReactNode } from 'react';
import { Button } from './button';
import { Dialog, DialogActions } from './dialog';
import { ErrorNotice } from './status';

export interface Warning {
  title: string;
  text: string;
  action: string;
}

interface ConfirmDialogProps {
  title: string;
  /** What will happen, and what will be lost. */
  children: ReactNode;
  action: string;
  harmless?: true;
  /** The mutation that `onConfirm` starts. */
  progress: { isPending: boolean; error: Error | null };
  onConfirm: () => void;
  onClose: () => void;
}

export function ConfirmDialog({ title, children, action, harmless, progress, onConfirm, onClose }: ConfirmDialogProps) {
  return (
    <Dialog title={title} description={children} onClose={onClose}>
      <ErrorNotice error={progress.error} />
      <DialogActions>
        <Button onClick={onClose}>Cancel</Button>
        <Button variant={harmless ? 'primary' : 'danger'} busy={progress.isPending} onClick={onConfirm}>
          {action}
        </Button>
      </DialogActions>
    </Dialog>
  );
}
