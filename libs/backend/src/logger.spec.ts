import { createLogger } from './logger';

it('redacts secret fields, and takes only the message, code and stack from an error', () => {
  const lines = [];
  const err = Object.assign(new Error('failed'), { code: 'E1', parameters: ['hunter2'], sql: 'hunter2' });
  createLogger('info', { write: (line) => lines.push(line) }).info({
    err,
    auth: { a: 'hunter2' },
    host: { api_key: 'hunter2', id: 1 },
  });
  expect(JSON.parse(lines[0])).toMatchObject({
    err: { message: 'failed', code: 'E1' },
    auth: '[Redacted]',
    host: { id: 1 },
  });
  expect(lines[0]).not.toContain('hunter2');
});
