import { randomBytes } from 'node:crypto';
import { inspect } from 'node:util';
import { SecretBox } from './secret-box';

const box = new SecretBox(randomBytes(32));
const sealed = box.seal('host key', 'sécret');

it('opens what it sealed, and never seals twice alike', () => {
  expect(box.open('host key', sealed)).toBe('sécret');
  expect(box.seal('host key', 'sécret')).not.toBe(sealed);
});

it('opens a value in the stored format', () => {
  expect(
    new SecretBox(Buffer.alloc(32, 7)).open(
      'auth.json',
      'gcm1:77c6b80fe67e7c19:AQEBAQEBAQEBAQEBKlmHIHVUQpUisGyN4AhI7B6E5dv/',
    ),
  ).toBe('hello');
});

it('refuses another key, another purpose, and a change to any byte', () => {
  expect(() => new SecretBox(randomBytes(32)).open('host key', sealed)).toThrow('is not sealed with key');
  expect(() => box.open('auth.json', sealed)).toThrow('unable to authenticate');

  const [format, keyId, body] = sealed.split(':');
  for (const index of Buffer.from(body, 'base64').keys()) {
    const bytes = Buffer.from(body, 'base64');
    bytes[index] ^= 1;
    expect(() => box.open('host key', `${format}:${keyId}:${bytes.toString('base64')}`)).toThrow(
      'unable to authenticate',
    );
  }
});

it('does not show its key when it is printed', () => {
  expect(inspect(box, { showHidden: true })).not.toContain('Buffer');
});
