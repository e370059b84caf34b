import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { redactConfig, redactText } from './redact';

it('hides a secret in any place that holds one, however deep', () => {
  const places = [
    (name, secret) => ({ http_headers: { [name]: secret } }),
    (name, secret) => ({ exporter: { headers: { [name]: secret } } }),
    (name, secret) => ({ env: { [name]: secret } }),
    (name, secret) => ({ args: [name, secret] }),
    (name, secret) => ({ [`${name}_token`]: secret }),
    (name, secret) => ({ client_secret: secret, apiKey: secret }),
    (name, secret) => ({ hooks: [{ command: `curl -u ${secret}` }] }),
    (name, secret) => ({ url: `https://${name}:${secret}@host.test/${name}?${name}=${secret}#${secret}` }),
    (name, secret) => ({ url: `https://host.test/s/${secret}/mcp` }),
  ];
  const word = fc.stringMatching(/^[a-z]{1,8}$/);
  const secret = fc.stringMatching(/^[A-Za-z0-9_-]{24,40}$/);
  fc.assert(
    fc.property(fc.constantFrom(...places), fc.array(word), word, secret, (place, path, name, planted) => {
      const config = path.reduce((inner, key) => ({ [key]: inner }), place(name, planted));
      expect(JSON.stringify(redactConfig(config))).not.toContain(planted);
    }),
    PROPERTY_RUN,
  );
});

it('keeps what only names a secret, and what is none', () => {
  const config = {
    model_auto_compact_token_limit: 5000,
    cli_auth_credentials_store: 'file',
    mcp_servers: {
      'token-service': { url: 'https://host.test/mcp', bearer_token_env_var: 'PAT', env_http_headers: { A: 'B' } },
    },
  };
  expect(redactConfig(config)).toEqual(config);
  expect(redactText('failed for url (http://a:b@h:1/x?k=v): refused')).toBe(
    'failed for url (http://[redacted]@h:1/x?[redacted]): refused',
  );
});
