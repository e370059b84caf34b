import type { ConfigSettings } from '@codex-fleet/contracts';
import { Button, ButtonGroup, Card, Disclosure, Muted, Stack, SwitchField } from '@codex-fleet/ui';
import { Plus } from 'lucide-react';
import { CodeEditor } from '../../../shared/lazy';
import {
  BASICS,
  type FieldSpec,
  LEGACY_PROFILE,
  PROFILE_FIELDS,
  PROFILE_SECTIONS,
  type SectionSpec,
  SECTIONS,
  SERVER_FIELDS,
} from '../config-fields';
import { asObject, asObjects, asText, isSet } from '../setting-values';
import { SettingFields } from './setting-fields';

interface Props {
  settings: ConfigSettings;
  onChange: (settings: ConfigSettings) => void;
}

const noteFor = (count: number): string | undefined => (count > 0 ? `${count} set` : undefined);

function Section({ spec: { title, key, fields }, settings, onChange }: Props & { spec: SectionSpec }) {
  const values = key ? asObject(settings[key]) : settings;
  return (
    <Disclosure title={title} note={noteFor(fields.filter(([name]) => isSet(values[name])).length)}>
      <SettingFields
        specs={fields}
        values={values}
        onChange={(next) => onChange(key ? { ...settings, [key]: next } : next)}
      />
    </Disclosure>
  );
}

interface NamedItemsProps extends Props {
  listKey: string;
  noun: string;
  specs: FieldSpec[];
  sections?: SectionSpec[];
}

function NamedItems({ listKey, noun, specs, sections, settings, onChange }: NamedItemsProps) {
  const items = asObjects(settings[listKey]);
  const set = (next: ConfigSettings[]) => onChange({ ...settings, [listKey]: next });
  return (
    <>
      {items.map((item, index) => (
        <Card
          key={index}
          title={asText(item.name) || `New ${noun}`}
          actions={<Button onClick={() => set(items.toSpliced(index, 1))}>Remove</Button>}
        >
          <SettingFields specs={specs} values={item} onChange={(next) => set(items.with(index, next))} />
          {sections?.map((spec) => (
            <Section key={spec.title} spec={spec} settings={item} onChange={(next) => set(items.with(index, next))} />
          ))}
        </Card>
      ))}
      <ButtonGroup>
        <Button onClick={() => set([...items, {}])}>
          <Plus /> Add a {noun}
        </Button>
      </ButtonGroup>
    </>
  );
}

export function ConfigBuilder(props: Props) {
  const { settings, onChange } = props;
  return (
    <Stack>
      <Card title={BASICS.title} description="Each host keeps its own value for anything that you do not set.">
        <SettingFields
          specs={isSet(settings.profile) ? [...BASICS.fields, LEGACY_PROFILE] : BASICS.fields}
          values={settings}
          onChange={onChange}
        />
      </Card>
      <Disclosure title="MCP servers" note={noteFor(asObjects(settings.mcp_servers).length)}>
        <SwitchField
          label="The fleet's memory server"
          hint="Lets Codex keep notes for its host."
          checked={settings.orchestrator_mcp_enabled !== false}
          onCheckedChange={(orchestrator_mcp_enabled) => onChange({ ...settings, orchestrator_mcp_enabled })}
        />
        <NamedItems listKey="mcp_servers" noun="server" specs={SERVER_FIELDS} {...props} />
      </Disclosure>
      <Disclosure title="Profiles" note={noteFor(asObjects(settings.profiles).length)}>
        <Muted>
          A user picks one with <code>cdx -p name</code>.
        </Muted>
        <NamedItems listKey="profiles" noun="profile" specs={PROFILE_FIELDS} sections={PROFILE_SECTIONS} {...props} />
      </Disclosure>
      {SECTIONS.map((spec) => (
        <Section key={spec.title} spec={spec} {...props} />
      ))}
      <Disclosure title="Custom TOML" note={isSet(settings.custom_toml) ? 'Set' : undefined}>
        <Muted>Write any setting here that has no field above. The server merges the two.</Muted>
        <CodeEditor
          label="Custom TOML"
          language="toml"
          minLines={6}
          value={asText(settings.custom_toml)}
          onChange={(text) => onChange({ ...settings, custom_toml: text || null })}
        />
      </Disclosure>
    </Stack>
  );
}

/** The server would drop these without a word, as a form's empty rows. */
export function unfinishedItem(settings: ConfigSettings): string | undefined {
  const isBegun = (item: ConfigSettings) => Object.values(item).some(isSet);
  if (asObjects(settings.profiles).some((item) => isBegun(item) && !asText(item.name).trim()))
    return 'Each profile needs a name.';
  const isWhole = ({ name, command, url }: ConfigSettings) =>
    asText(name).trim() && (asText(command) + asText(url)).trim();
  return asObjects(settings.mcp_servers).some((item) => isBegun(item) && !isWhole(item))
    ? 'Each MCP server needs a name, and a command or a URL.'
    : undefined;
}
