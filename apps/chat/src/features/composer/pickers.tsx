import type { ConfigValues, ThreadDetails } from '@codex-fleet/client';
import { type Option, SelectField } from '@codex-fleet/ui';
import { useQuery } from '@tanstack/react-query';
import { changeDraft, type Draft } from '../../shared/drafts';
import { gateway } from '../../shared/gateway';

const SANDBOXES: Option[] = [
  ['', 'Default sandbox'],
  ['read-only', 'Read only'],
  ['workspace-write', 'Edit the folder'],
  ['danger-full-access', 'Full access'],
];
const MODES = [
  ['default', 'Do it'],
  ['plan', 'Plan first'],
] as const;

/** A thread may have a value that is in no list, and the picker must still show it. */
const including = (value: string, options: Option[]): Option[] =>
  options.some(([each]) => each === value) ? options : [...options, [value, value]];

interface PickersProps {
  draftId: string;
  draft: Draft;
  thread: ThreadDetails | undefined;
  cwd: string | undefined;
}

/** A choice waits in the draft, and takes effect with the next message. */
export function Pickers({ draftId, draft, thread, cwd }: PickersProps) {
  const models =
    useQuery({ queryKey: ['models'], queryFn: () => gateway.listModels(), staleTime: 600_000 }).data?.data ?? [];
  const skills =
    useQuery({ queryKey: ['skills', cwd], queryFn: () => gateway.listSkills({ cwd }), staleTime: 30_000 }).data?.data ??
    [];
  const settings: ConfigValues = { ...thread?.config_overrides, ...draft.overrides };
  const valueOf = (key: string) => settings[key]?.toString() ?? '';
  const set = (changes: ConfigValues) => changeDraft(draftId, { overrides: { ...draft.overrides, ...changes } });

  const effortsOf = (name: string) =>
    models
      .find(({ model, is_default }) => (name ? model === name : is_default))
      ?.supported_reasoning_efforts.map((each) => each.reasoning_effort) ?? [];
  const model = 'model' in settings ? valueOf('model') : (thread?.model ?? '');
  const effort = valueOf('model_reasoning_effort');
  const setModel = (name: string) =>
    set({ model: name || null, ...(effort && !effortsOf(name).includes(effort) && { model_reasoning_effort: null }) });
  const unused = [
    ...new Set(skills.flatMap(({ name, enabled }) => (enabled && !draft.skills.includes(name) ? name : []))),
  ];

  return (
    <>
      <SelectField
        bare
        label="Model"
        value={model}
        options={including(model, [
          ['', 'Default model'],
          ...models.map((each): Option => [each.model, each.display_name]),
        ])}
        onValueChange={setModel}
      />
      <SelectField
        bare
        label="Effort"
        value={effort}
        options={including(effort, [
          ['', 'Default effort'],
          ...effortsOf(model).map((each): Option => [each, `Effort: ${each}`]),
        ])}
        onValueChange={(value) => set({ model_reasoning_effort: value || null })}
      />
      <SelectField
        bare
        label="Sandbox"
        value={valueOf('sandbox_mode')}
        options={SANDBOXES}
        onValueChange={(value) => set({ sandbox_mode: value || null })}
      />
      <SelectField
        bare
        label="Mode"
        value={draft.mode ?? 'default'}
        options={MODES}
        onValueChange={(mode) => changeDraft(draftId, { mode })}
      />
      {unused.length > 0 && (
        <SelectField
          bare
          label="Add a skill"
          value=""
          options={[['', 'Skill'], ...unused.map((name): Option => [name, name])]}
          onValueChange={(name) => changeDraft(draftId, { skills: [...draft.skills, name] })}
        />
      )}
    </>
  );
}
