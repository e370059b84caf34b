import type { ApprovalEvents } from '@codex-fleet/client';
import { Button, ErrorNotice, TextField } from '@codex-fleet/ui';
import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { formatTime } from '../../shared/format';
import { gateway } from '../../shared/gateway';
import { store, useStored } from '../../shared/stored';
import styles from './card.module.css';

type Request = ApprovalEvents['item/tool/requestUserInput'];
type Answers = Record<string, string>;

interface QuestionProps {
  question: Request['questions'][number];
  group: string;
  answer: string;
  onAnswer: (answer: string) => void;
}

function Question({ question: { question, options, is_other, is_secret }, group, answer, onAnswer }: QuestionProps) {
  const [isTyping, setTyping] = useState(false);
  const isOwnWords = isTyping || !options?.some(({ label }) => label === answer);
  const set = (text: string, isTyped: boolean) => {
    setTyping(isTyped);
    onAnswer(text);
  };
  return (
    <fieldset className={styles.question}>
      <legend>{question}</legend>
      {options?.map(({ label, description }) => (
        <label key={label} className={styles.option}>
          <input
            type="radio"
            name={group}
            checked={!isOwnWords && label === answer}
            onChange={() => set(label, false)}
          />
          {label} <span>{description}</span>
        </label>
      ))}
      {(is_other || !options?.length) && (
        <TextField
          label={options?.length ? 'Something else' : 'Answer'}
          type={is_secret ? 'password' : 'text'}
          value={isOwnWords ? answer : ''}
          onValueChange={(text) => set(text, true)}
        />
      )}
    </fieldset>
  );
}

export function QuestionCard({ threadId, request }: { threadId: string; request: Request }) {
  const { approval_id, questions, expires_at } = request;
  // Answers outlast a reload as a draft does, secret ones apart.
  const key = `draft:${approval_id}`;
  const open = useStored(key) as Answers | undefined;
  const [secret, setSecret] = useState<Answers>({});
  const given = { ...open, ...secret };
  const send = useMutation({
    mutationFn: (answers: Answers) => gateway.threads.answerUserInput(threadId, approval_id, { answers }),
    onSuccess: () => store(key, undefined),
  });
  const answered = Object.fromEntries(Object.entries(given).filter(([, text]) => text));

  return (
    <section className={styles.card} aria-label="Codex asks">
      <h2>Codex asks</h2>
      <div className={styles.subject}>
        {questions.map((question) => (
          <Question
            key={question.id}
            question={question}
            group={`${approval_id} ${question.id}`}
            answer={given[question.id] ?? ''}
            onAnswer={(text) =>
              question.is_secret
                ? setSecret({ ...secret, [question.id]: text })
                : store(key, { ...open, [question.id]: text })
            }
          />
        ))}
      </div>
      <ErrorNotice error={send.error} />
      <div className={styles.actions}>
        <Button
          variant="primary"
          busy={send.isPending}
          disabled={Object.keys(answered).length === 0}
          onClick={() => send.mutate(answered)}
        >
          Answer
        </Button>
        <Button busy={send.isPending} onClick={() => send.mutate({})}>
          Skip
        </Button>
        <span>Expires at {formatTime(expires_at)}</span>
      </div>
    </section>
  );
}
