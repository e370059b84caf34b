import { Button, Form, FormGrid, Muted, Toolbar } from '@codex-fleet/ui';
import { type ReactNode, useState } from 'react';
import { ErrorNotice } from './error-notice';
import { usePost } from './queries';

type Values = Record<string, string>;

interface SettingFormProps<Fields extends Values> {
  /** As the server has them. */
  saved: Fields;
  path: string;
  bodyFor?: (fields: Fields) => object;
  action: string;
  children: (field: (name: keyof Fields) => { value: string; onValueChange: (value: string) => void }) => ReactNode;
}

/** A few fields that are saved together. Those that have not been touched follow the server. */
export function SettingForm<Fields extends Values>({
  saved,
  path,
  bodyFor = (fields) => fields,
  action,
  children,
}: SettingFormProps<Fields>) {
  const [edits, setEdits] = useState<Partial<Fields>>({});
  const post = usePost(path);
  const fields = { ...saved, ...edits };
  const isChanged = Object.keys(edits).some((name) => fields[name] !== saved[name]);
  const field = (name: keyof Fields) => ({
    value: fields[name] ?? '',
    onValueChange: (value: string) => setEdits({ ...edits, [name]: value }),
  });
  return (
    <Form onSubmit={() => post.mutate(bodyFor(fields), { onSuccess: () => setEdits({}) })}>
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
