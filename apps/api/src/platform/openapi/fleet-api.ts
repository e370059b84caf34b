import type { ApiDescription } from '@codex-fleet/backend/serve-docs';

export const FLEET_API: ApiDescription = {
  title: 'Codex Fleet',
  facts: 'openapi/api.json',
  securitySchemes: {
    hostKey: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
    adminToken: { type: 'http', scheme: 'bearer' },
  },
  securityOf: (path) => (/^\/(admin|metrics)/.test(path) ? 'adminToken' : undefined),
  answer: (data) => ({ type: 'object', required: ['status', 'data'], properties: { status: { const: 'ok' }, data } }),
  errorOf: () => 'ErrorEnvelope',
};
