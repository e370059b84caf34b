import type { ConfigSettings } from '@codex-fleet/contracts';
import { FormGrid, type Option, SelectField, TextField } from '@codex-fleet/ui';
import { ChoiceField } from '../../../shared/choice-field';
import { EffortField, ModelField } from '../../../shared/model-fields';
import type { FieldSpec } from '../config-fields';
import { asObject, asText } from '../setting-values';
import { ListField } from './list-field';
import { MapField } from './map-field';

const UNSET = 'Not set';
const FLAGS: Option[] = [
  ['', UNSET],
  ['true', 'Yes'],
  ['false', 'No'],
];
const EVERY_APPROVAL = { sandbox_approval: true, rules: true, mcp_elicitations: true };

interface Props {
  values: ConfigSettings;
  onChange: (values: ConfigSettings) => void;
}

function SettingField({ spec: [key, label, kind], values, onChange }: Props & { spec: FieldSpec }) {
  const value = values[key];
  const set = (next: unknown) => onChange({ ...values, [key]: next });
  const field = { label, value: asText(value), onValueChange: (text: string) => set(text || null) };
  if (Array.isArray(kind)) return <ChoiceField {...field} unset={UNSET} choices={kind} />;
  switch (kind) {
    case 'text':
      return <TextField {...field} />;
    case 'count':
      return <TextField {...field} inputMode="numeric" />;
    case 'paragraphs':
      return <TextField {...field} rows={3} />;
    case 'lines':
      return <ListField label={label} value={value} onChange={set} />;
    case 'flag':
      return <SelectField {...field} options={FLAGS} onValueChange={(text) => set(text ? text === 'true' : null)} />;
    case 'model':
      return <ModelField {...field} unset={UNSET} />;
    case 'effort':
      return <EffortField {...field} unset={UNSET} model={asText(values.model)} />;
    case 'text map':
    case 'flag map':
      return <MapField label={label} holdsFlags={kind === 'flag map'} value={asObject(value)} onChange={set} />;
    case 'approval': {
      const { granular } = asObject(value);
      const choose = (text: string) => set(text === 'granular' ? { granular: EVERY_APPROVAL } : text || null);
      return (
        <>
          <ChoiceField
            {...field}
            unset={UNSET}
            choices={['on-request', 'never', 'granular']}
            value={granular ? 'granular' : field.value}
            onValueChange={choose}
          />
          {granular !== undefined && (
            <MapField
              label="What may ask for approval"
              holdsFlags
              value={asObject(granular)}
              onChange={(next) => set({ granular: next })}
            />
          )}
        </>
      );
    }
  }
}

export function SettingFields({ specs, ...props }: Props & { specs: FieldSpec[] }) {
  return (
    <FormGrid>
      {specs.map((spec) => (
        <SettingField key={spec[0]} spec={spec} {...props} />
      ))}
    </FormGrid>
  );
}
