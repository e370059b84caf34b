import { ConfirmDialog, ErrorNotice, SwitchField, type Warning } from '@codex-fleet/ui';
import { type ReactNode, useState } from 'react';
import { usePost } from './queries';

interface SettingSwitchProps {
  label: string;
  hint: ReactNode;
  checked: boolean;
  /** The admin route that it posts to, and what it posts. */
  path: string;
  bodyFor: (checked: boolean) => object;
  /** Asked before it is moved to `when`. */
  warning?: Warning & { when: boolean };
}

/** A switch that takes effect at once. */
export function SettingSwitch({ path, bodyFor, warning, checked, ...texts }: SettingSwitchProps) {
  const post = usePost(path);
  const [isAsking, setAsking] = useState(false);
  const [wanted, setWanted] = useState(checked);
  const save = (next: boolean) => {
    setWanted(next);
    post.mutate(bodyFor(next), { onSuccess: () => setAsking(false) });
  };
  return (
    <>
      <SwitchField
        {...texts}
        checked={post.isPending ? wanted : checked}
        onCheckedChange={(next) => (next === warning?.when ? setAsking(true) : save(next))}
      />
      {isAsking && warning ? (
        <ConfirmDialog
          title={warning.title}
          action={warning.action}
          progress={post}
          onConfirm={() => save(warning.when)}
          onClose={() => setAsking(false)}
        >
          {warning.text}
        </ConfirmDialog>
      ) : (
        <ErrorNotice error={post.error} />
      )}
    </>
  );
}
