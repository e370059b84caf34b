import { CommandLine } from '@codex-fleet/codex';
import { scratchDir, Teardown } from '@codex-fleet/testing';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { modelOf, payerOf } from './payer';

const teardown = new Teardown();
afterEach(teardown.run);

function runOf(text, { config = '', files = {}, ...more } = {}) {
  const root = scratchDir(teardown);
  for (const [name, content] of Object.entries({ 'home/config.toml': config, 'work/.git': '', ...files })) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content.replace('WORK', join(root, 'work')));
  }
  const line = new CommandLine(text.split(' ').filter(Boolean));
  return { line, codexHome: join(root, 'home'), cwd: join(root, 'work'), env: {}, ...more };
}

const OWN = 'model_provider = "own"\n';
const ON_LOGIN = `${OWN}[model_providers.own]\nrequires_openai_auth = true\n`;
const KEY = { env: { CODEX_API_KEY: 'sk-1' } };
const TOKEN = { env: { CODEX_ACCESS_TOKEN: 'at-1' } };
const OLD = { codexVersion: '0.144.0' };
const PROFILE = { files: { 'home/p.config.toml': OWN } };
const ID = '01234567-0123-0123-0123-0123456789ab';
const thread = (model_provider) => ({
  files: { [`home/sessions/rollout-1-${ID}.jsonl`]: `${JSON.stringify({ payload: { model_provider } })}\n` },
});

it.each([
  ['', {}, 'login'],
  ['', { config: 'not TOML, and so never parsed' }, 'login'],
  ['', { config: OWN }, 'provider'],
  ['', { config: `[profiles.p]\n${OWN}` }, 'login'],
  ['', { config: ON_LOGIN }, 'login'],
  ['', { config: `${ON_LOGIN}env_key = "K"` }, 'provider'],
  ['', { config: `${ON_LOGIN}experimental_bearer_token = "t"` }, 'provider'],
  ['', { files: { 'work/.codex/config.toml': OWN } }, 'login'],
  ['-c model_provider=own', {}, 'provider'],
  ['-cmodel_provider=own exec --config=model_provider="openai"', {}, 'login'],
  ['-c model_providers.own={requires_openai_auth=true}', { config: OWN }, 'login'],
  ['-c model_providers.own.requires_openai_auth=false', { config: ON_LOGIN }, 'provider'],
  ['exec -- --oss', {}, 'login'],
  ['exec --ignore-user-config', { config: OWN }, 'login'],
  ['-p p', PROFILE, 'provider'],
  ['', { ...PROFILE, profile: 'p' }, 'provider'],
  ['-p q', { ...PROFILE, profile: 'p' }, 'login'],
  ['-p p -c model_provider=openai', PROFILE, 'login'],
  ['', { config: `profile = "p"\n[profiles.p]\nmodel_provider = "ollama"`, codexVersion: '0.130.0' }, 'provider'],
  ['--oss', {}, 'provider'],
  ['--local-provider ollama', {}, 'login'],
  ['--oss --local-provider openai', {}, 'login'],
  ['--oss', { config: 'oss_provider = "openai"' }, 'login'],
  ['exec', KEY, 'key'],
  ['review', { ...KEY, config: ON_LOGIN }, 'key'],
  ['', KEY, 'login'],
  ['app-server', KEY, 'login'],
  ['exec', { env: { CODEX_API_KEY: ' ', OPENAI_API_KEY: 'sk-1' } }, 'login'],
  ['', TOKEN, 'token'],
  ['exec', { env: { ...TOKEN.env, ...KEY.env } }, 'key'],
  ['exec', { env: { CODEX_ACCESS_TOKEN: ' ' } }, 'login'],
  ['exec', { ...TOKEN, files: { 'home/auth.json': '{"personal_access_token":"at-1"}' } }, 'login'],
  ['', { ...OLD, config: OWN }, 'login'],
  ['', { ...OLD, config: `${OWN}model_providers.own.env_key = "K"` }, 'provider'],
  ['--oss --local-provider ollama', OLD, 'provider'],
  ['exec --cloud', { ...KEY, config: OWN }, 'login'],
  [`resume ${ID}`, { ...thread('openai'), config: OWN }, 'login'],
  [`resume ${ID}`, thread('own'), 'provider'],
  [`resume ${ID} -c model_provider=openai`, thread('own'), 'login'],
  ['resume --last', { ...thread('openai'), config: OWN }, 'login'],
  ['resume --last', { ...thread('own'), config: OWN }, 'provider'],
  [`exec resume ${ID}`, { ...thread('openai'), config: OWN }, 'provider'],
  ['app-server generate-ts', {}, 'nobody'],
  ['app-server daemon start', {}, 'login'],
  ['debug models', {}, 'nobody'],
  ['debug app-server send-message-v2 hi', {}, 'login'],
])('knows who pays for "%s" with %j', (text, setting, payer) => {
  expect(payerOf(runOf(text, setting))).toBe(payer);
});

const MODEL = 'model = "main"\n';
const PROJECT = { 'work/.codex/config.toml': 'model = "project"' };

it.each([
  ['', {}, undefined],
  ['', { config: MODEL }, 'main'],
  ['-p p', { config: MODEL, files: { 'home/p.config.toml': 'model = "profile"' } }, 'profile'],
  ['-c model="host" -c model=user', { config: MODEL }, 'user'],
  ['-m flag exec -c model=user', {}, 'flag'],
  ['', { config: `${MODEL}projects.'WORK'.trust_level = "trusted"`, files: PROJECT }, 'project'],
  ['', { config: MODEL, files: PROJECT }, undefined],
  ['exec review -m flag', { config: 'review_model = "reviewer"' }, 'reviewer'],
  ['resume --last', { config: MODEL }, undefined],
])('knows the model of "%s" with %j', (text, setting, model) => {
  expect(modelOf(runOf(text, setting))).toBe(model);
});
