import { Button, ConfirmDialog, ErrorNotice, Form, FormGrid, Muted, Toolbar, type Warning } from '@codex-fleet/ui';
import { type ReactNode, useState } from 'react';
import { usePost } from './queries';

interface SettingFormProps<Name extends string> {
  /** As the server has them. */
  saved: Record<Name, string>;
  path: string;
  bodyFor?: (fields: Record<Name, string>) => object;
  action: string;
  /** What to ask before these values are saved, if anything. */
  warningFor?: (fields: Record<Name, string>) => Warning | undefined;
  children: (field: (name: Name) => { value: string; onValueChange: (value: string) => void }) => ReactNode;
}

/** A few fields that are saved together. Those that have not been touched follow the server. */
export function SettingForm<Name extends string>({
  saved,
  path,
  bodyFor = (fields) => fields,
  action,
  warningFor,
  children,
}: SettingFormProps<Name>) {
  const [edits, setEdits] = useState<Partial<Record<Name, string>>>({});
  const [isAsking, setAsking] = useState(false);
  const post = usePost(path);
  const fields: Record<Name, string> = { ...saved, ...edits };
  const isChanged = JSON.stringify(fields) !== JSON.stringify(saved);
  const field = (name: Name) => ({
    value: fields[name],
    onValueChange: (value: string) => setEdits({ ...edits, [name]: value }),
  });
  const warning = warningFor?.(fields);
  const save = () => {
    setAsking(false);
    // What is typed while the save is under way stays.
    post.mutate(bodyFor(fields), { onSuccess: () => setEdits((latest) => (latest === edits ? {} : latest)) });
  };
  return (
    <Form onSubmit={() => (warning ? setAsking(true) : save())}>
      {isAsking && warning && (
        <ConfirmDialog
          title={warning.title}
          action={warning.action}
          progress={post}
          onConfirm={save}
          onClose={() => setAsking(false)}
        >
          {warning.text}
        </ConfirmDialog>
      )}
      <FormGrid>{children(field)}</FormGrid>
      <ErrorNotice error={post.error} />
      <Toolbar>
        <Button type="submit" variant={isChanged ? 'primary' : 'secondary'} busy={!isChanged || post.isPending}>
          {action}
        </Button>
        <div role="status">{post.isSuccess && !isChanged && <Muted>Saved</Muted>}</div>
      </Toolbar>
    </Form>
  );
}
