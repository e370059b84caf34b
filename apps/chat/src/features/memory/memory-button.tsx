import {
  Button,
  Dialog,
  DialogActions,
  ErrorNotice,
  Form,
  List,
  ListItem,
  Muted,
  QueryView,
  TextField,
} from '@codex-fleet/ui';
import { useMutation, useQuery } from '@tanstack/react-query';
import { Brain, X } from 'lucide-react';
import { useState } from 'react';
import { gateway, queryClient } from '../../shared/gateway';

function MemoryDialog({ cwd, onClose }: { cwd: string; onClose: () => void }) {
  const queryKey = ['memory', cwd];
  const query = useQuery({ queryKey, queryFn: () => gateway.memory.list({ cwd }) });
  const [typed, setTyped] = useState('');
  const change = useMutation({
    mutationFn: ({ verb, fact }: { verb: 'add' | 'remove'; fact: string }) => gateway.memory[verb]({ cwd, fact }),
    onSuccess: (answer, { verb }) => {
      queryClient.setQueryData(queryKey, answer);
      if (verb === 'add') setTyped('');
    },
  });

  return (
    <Dialog
      title="Memory"
      description="These facts go with every message in this project. They are kept in its .codex/memory.md."
      onClose={onClose}
    >
      <QueryView query={query} what="the facts">
        {({ facts }) =>
          facts.length === 0 ? (
            <Muted>No facts yet.</Muted>
          ) : (
            <List>
              {[...new Set(facts)].map((fact) => (
                <ListItem
                  key={fact}
                  action={
                    <Button
                      variant="quiet"
                      aria-label={`Forget ${fact}`}
                      onClick={() => change.mutate({ verb: 'remove', fact })}
                    >
                      <X />
                    </Button>
                  }
                >
                  {fact}
                </ListItem>
              ))}
            </List>
          )
        }
      </QueryView>
      <Form onSubmit={() => change.mutate({ verb: 'add', fact: typed })}>
        <TextField label="New fact" required maxLength={4000} value={typed} onValueChange={setTyped} />
        <ErrorNotice error={change.error} />
        <DialogActions>
          <Button onClick={onClose}>Close</Button>
          <Button type="submit" variant="primary" busy={change.isPending}>
            Remember
          </Button>
        </DialogActions>
      </Form>
    </Dialog>
  );
}

export function MemoryButton({ cwd }: { cwd: string }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button variant="quiet" aria-label="Memory" title="Memory" onClick={() => setOpen(true)}>
        <Brain />
      </Button>
      {isOpen && <MemoryDialog cwd={cwd} onClose={() => setOpen(false)} />}
    </>
  );
}
