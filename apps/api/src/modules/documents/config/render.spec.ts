import { PROPERTY_RUN } from '@codex-fleet/testing';
import { parseToml, writeToml } from '@codex-fleet/util/toml';
import fc from 'fast-check';
import { parse } from 'smol-toml';
import { bakeConfig } from './bake';
import { renderConfig } from './render';
import { normalizeSettings } from './settings';

const render = (settings) => renderConfig(normalizeSettings(settings));
const tricky = fc.string({
  unit: fc.constantFrom(...'"\'\\\n\r\t\0\x7f[]{}=#.,a é💡', '"""', '__proto__', '\n[evil]\nx = 1\n'),
  minLength: 1,
});

function problemWith(settings) {
  try {
    return render(settings) && 'none';
  } catch (error) {
    return Object.values(error.errors).join();
  }
}

it('writes the lines that existing clients expect, in their order', () => {
  const settings = {
    otel: { exporter: 'otlp-http', endpoint: 'https://o.test', headers: { 'x-key': 1 } },
    mcp_servers: [
      { name: 'z', command: 'run', args: ['-v', '-v', ' '], bearer_token: 'hidden' },
      { name: 'a b', url: 'https://a.test', http_headers: { A: 'b' } },
      { name: 'empty' },
    ],
    profiles: [{ name: 'max', model: 'gpt-5.1-codex-max', model_reasoning_summary: 'auto' }],
    shell_environment_policy: { set: { A: '' } },
    features: { b: 'yes', a: false },
    notice: { hide_rate_limit_model_nudge: false },
    model_context_window: '1,000',
    model_reasoning_summary: 'chatty',
    model: ' m ',
    unknown: 1,
  };
  expect(render(settings)).toBe(`model = "m"
model_context_window = 1000
notify = []

[features]
a = false
b = true

[notice]
"hide_gpt-5.1-codex-max_migration_prompt" = true
hide_gpt5_1_migration_prompt = true
hide_rate_limit_model_nudge = false

[shell_environment_policy]
set = { A = "" }

[profiles.max]
model = "gpt-5.1-codex-max"
model_reasoning_summary = "detailed"

[mcp_servers."a b"]
url = "https://a.test"
http_headers = { A = "b" }

[mcp_servers.z]
command = "run"
args = ["-v", "-v", " "]

[otel]
exporter = { otlp-http = { endpoint = "https://o.test", protocol = "binary", headers = { x-key = "1" } } }
`);
});

it('merges custom TOML table by table, over the defaults', () => {
  const custom_toml =
    '\ufeffbare = 1.0\r\nnotify = ["say"]\r\nmodel = "m"\r\n[features]\r\nb = true\r\n[notice]\r\nhide_gpt5_1_migration_prompt = false\r\n[[hooks.stop]]\r\nat = 1979-05-27';
  const content = render({ model: 'm', features: { a: true }, custom_toml });
  expect(content).toContain('bare = 1.0\n');
  expect(content).toContain('stop = [{ at = 1979-05-27 }]\n');
  expect(parse(content)).toMatchObject({
    bare: 1,
    notify: ['say'],
    features: { a: true, b: true },
    notice: { hide_gpt5_1_migration_prompt: false },
  });
});

it.each([
  ['custom_toml is not valid TOML at line 2', { custom_toml: 'a = 1\nb = ' }],
  ['sets features.a, which the builder sets too', { features: { a: true }, custom_toml: 'features.a = false' }],
  ['sets model, which the builder sets too', { model: 'm', custom_toml: '[model]' }],
  ['does not fit in 64 bits', { custom_toml: 'a.b = [9223372036854775808]' }],
  ['must have mcp_servers as a table', { custom_toml: 'mcp_servers = 1' }],
  ['more than 32 levels', { custom_toml: `[${'a.'.repeat(50_000)}a]` }],
  ['not valid TOML', { custom_toml: `a = ${'['.repeat(50_000)}` }],
  ['settings.model must be text', { model: { a: 1 } }],
  ['settings.features.a must be true or false', { features: { a: 'maybe' } }],
  ['settings.model_context_window must be a whole number', { model_context_window: '1\nx = 2' }],
  ['settings.profiles must not have two of one name', { profiles: [{ name: 'a' }, { name: ' a' }] }],
  ['settings.otel.endpoint is required', { otel: { exporter: 'otlp-grpc' } }],
  ['settings.approval_policy must be text', { approval_policy: { sandbox_mode: 'x' } }],
  ['settings must be an object', ['x']],
])('says: %s', (problem, settings) => {
  expect(problemWith(settings)).toContain(problem);
});

it('lets no typed text add a key, change another, or break the file', () => {
  fc.assert(
    fc.property(
      tricky.map((text) => `<${text}>`),
      tricky,
      (name, value) => {
        const settings = normalizeSettings({
          model: name,
          notify: [value],
          features: { [name]: true },
          profiles: [{ name }],
          mcp_servers: [{ name, command: name, env: { [name]: value } }],
        });
        expect(normalizeSettings(settings)).toEqual(settings);
        expect(parse(bakeConfig(renderConfig(settings), { effort: value }))).toEqual({
          model: name,
          model_reasoning_effort: value,
          notify: [value],
          features: { [name]: true },
          notice: settings.notice,
          profiles: { [name]: {} },
          mcp_servers: { [name]: { command: name, env: { [name]: value } } },
        });
      },
    ),
    PROPERTY_RUN,
  );
});

it('writes any table so that it reads back the same', () => {
  const { table } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      tricky,
      fc.boolean(),
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      fc.double().map((n) => n + 0),
      fc.array(tie('value'), { maxLength: 3 }),
      tie('table'),
    ),
    table: fc.dictionary(fc.oneof(tricky, fc.constantFrom('', 'otel', '7')), tie('value'), { maxKeys: 3 }),
  }));
  fc.assert(
    fc.property(table, (document) => {
      expect(parseToml(writeToml(document))).toEqual(document);
    }),
    PROPERTY_RUN,
  );
});
