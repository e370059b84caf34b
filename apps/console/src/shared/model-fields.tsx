import type { ModelsResponse } from '@codex-fleet/contracts';
import { ChoiceField, type ChoiceFieldProps } from './choice-field';
import { useGet } from './queries';

type Props = Omit<ChoiceFieldProps, 'choices'>;

const useModels = () =>
  useGet<ModelsResponse>('models', undefined, { refetchInterval: false, staleTime: Infinity }).data?.models ?? [];

export function ModelField(props: Props) {
  return <ChoiceField {...props} choices={useModels().map(({ id }) => id)} />;
}

/** The efforts that Codex's catalogue lists for the model. With no model, or an unknown one, those that all models take. */
export function EffortField({ model, ...props }: Props & { model: string }) {
  const models = useModels();
  const common = models[0]?.efforts.filter((effort) => models.every(({ efforts }) => efforts.includes(effort)));
  return <ChoiceField {...props} choices={models.find(({ id }) => id === model)?.efforts ?? common ?? []} />;
}
