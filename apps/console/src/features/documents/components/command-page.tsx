import { frontMatterValue, NO_DOCUMENT, type SlashCommand } from '@codex-fleet/contracts';
import { Button, Columns, ConfirmDialog, Page, QueryView, TextField } from '@codex-fleet/ui';
import { useState } from 'react';
import { useNavigate, useParams } from 'react-router';
import { CodeEditor } from '../../../shared/lazy';
import { LinkButton } from '../../../shared/links';
import { WHEN_HOSTS_FOLLOW } from '../../../shared/service';
import { TabbedViews } from '../../../shared/tabbed-views';
import { commandPage, commandPath, NEW_COMMAND_PAGE, useCommand, useRetireCommand, useSaveCommand } from '../api';
import { useDraft } from '../use-draft';
import { History } from './history';
import { SaveBar } from './save-bar';

const toDiffText = ({
  description,
  argument_hint,
  prompt,
}: Record<'description' | 'argument_hint' | 'prompt', string>) =>
  `Description: ${description}\nArguments: ${argument_hint}\n\n${prompt}`;

function RetireButton({ filename, onRetired }: { filename: string; onRetired: () => void }) {
  const [isAsking, setAsking] = useState(false);
  const retire = useRetireCommand(filename);
  const navigate = useNavigate();
  const confirm = () =>
    void retire.mutateAsync().then(
      () => {
        onRetired();
        return navigate('/commands');
      },
      () => undefined,
    );
  return (
    <>
      <Button onClick={() => setAsking(true)}>Retire…</Button>
      {isAsking && (
        <ConfirmDialog
          title={`Retire ${filename}?`}
          action="Retire command"
          progress={retire}
          onConfirm={confirm}
          onClose={() => setAsking(false)}
        >
          Hosts remove it and its skill {WHEN_HOSTS_FOLLOW}. Its history stays, so you can restore it, but an unsaved
          edit is lost.
        </ConfirmDialog>
      )}
    </>
  );
}

/** @param filename undefined for a new command */
function CommandEditor({ filename, saved }: { filename: string | undefined; saved: SlashCommand | null }) {
  const prompt = saved?.prompt ?? '';
  // A label that only repeats the front matter stays empty, so that it goes on following it.
  const ownLabel = (label: string | null | undefined, key: string) =>
    label && label !== frontMatterValue(prompt, key) ? label : '';
  const theirs = {
    filename: filename ?? '',
    description: ownLabel(saved?.description, 'description'),
    argument_hint: ownLabel(saved?.argument_hint, 'argument-hint'),
    prompt,
  };
  const editing = useDraft(filename ? commandPage(filename) : NEW_COMMAND_PAGE, {
    value: theirs,
    base: saved?.version_sha256 ?? NO_DOCUMENT,
  });
  const { value: command, base } = editing;
  const save = useSaveCommand();
  const navigate = useNavigate();
  const field = (name: keyof typeof command) => ({
    value: command[name],
    onValueChange: (text: string) => editing.set({ ...command, [name]: text }),
  });
  const declared = (key: string) => frontMatterValue(command.prompt, key) ?? "Taken from the prompt's front matter";

  const store = async () => {
    const stored = await save.mutateAsync({
      ...command,
      filename: filename ?? command.filename.trim().replace(/(?<=.)(\.md)?$/i, '.md'),
      version_sha256: base,
    });
    if (!filename && location.pathname.endsWith(NEW_COMMAND_PAGE))
      void navigate(commandPage(stored.filename), { replace: true });
    return filename ? stored.version_sha256 : NO_DOCUMENT;
  };
  return (
    <>
      <SaveBar
        editing={editing}
        savedAt={saved?.updated_at}
        texts={() => ({ theirs: toDiffText(theirs), mine: toDiffText(command) })}
        progress={save}
        onSave={() => editing.save(store())}
      >
        {saved && <RetireButton filename={saved.filename} onRetired={editing.discard} />}
      </SaveBar>
      <Columns>
        {!filename && <TextField label="File name" placeholder="review.md" maxLength={252} {...field('filename')} />}
        <TextField label="Description" placeholder={declared('description')} {...field('description')} />
        <TextField label="Arguments" placeholder={declared('argument-hint')} {...field('argument_hint')} />
      </Columns>
      <CodeEditor
        label="Prompt"
        language="markdown"
        minLines={16}
        value={command.prompt}
        onChange={field('prompt').onValueChange}
      />
    </>
  );
}

function SavedCommand({ filename }: { filename: string }) {
  return (
    <QueryView query={useCommand(filename)} what="the command">
      {(saved) => <CommandEditor filename={filename} saved={saved} />}
    </QueryView>
  );
}

export function CommandPage() {
  const { filename } = useParams();
  return (
    <Page
      key={filename}
      title={filename ?? 'New command'}
      actions={<LinkButton to="/commands">All commands</LinkButton>}
    >
      {filename ? (
        <TabbedViews
          base={commandPage(filename)}
          views={[
            ['', 'Edit', <SavedCommand filename={filename} />],
            ['history', 'History', <History documentPath={commandPath(filename)} />],
          ]}
        />
      ) : (
        <CommandEditor filename={undefined} saved={null} />
      )}
    </Page>
  );
}
