import { Config } from './config';

it('has safe defaults, and takes a blank variable for unset', () => {
  const { env, adminAccessMode } = new Config({ PORT: ' ', DATABASE_URL: '' });
  expect(env).toMatchObject({ HOST: '127.0.0.1', PORT: 8488, TOKEN_MIN_LENGTH: 24, INSTALL_TOKEN_TTL_SECONDS: 1800 });
  expect([adminAccessMode, env.TRUSTED_PROXIES.isEmpty, env.DATABASE_URL]).toEqual(['token', true, undefined]);
});

it.each([
  ['localhost', 'token', 'http://localhost:8488'],
  ['::1', 'token', 'http://[::1]:8488'],
  ['0.0.0.0', 'mtls', 'http://127.0.0.1:8488'],
  ['192.0.2.1', 'mtls', 'http://192.0.2.1:8488'],
])('on %s defaults to %s mode', (HOST, mode, url) => {
  const config = new Config({ HOST });
  expect([config.adminAccessMode, config.localUrl()]).toEqual([mode, url]);
});

it.each([
  ['HOST', 'a b'],
  ['PORT', '65536'],
  ['PORT', '80.5'],
  ['PUBLIC_BASE_URL', 'fleet.test'],
  ['PUBLIC_BASE_URL', 'https://me:hunter2@fleet.test'],
  ['TRUSTED_PROXIES', '10.0.0.0/33'],
  ['TRUSTED_PROXIES', '127.0.0.1, caddy'],
  ['DATABASE_URL', 'postgres://me:hunter2@db/fleet'],
  ['DATABASE_URL', 'mysql://me:hunter2@db/fleet?ssl=true'],
  ['AUTH_ENCRYPTION_KEY', 'hunter2'],
  ['ADMIN_TOKEN', 'hunter2'],
  ['ADMIN_ACCESS_MODE', 'open'],
  ['INSTALLATION_ID', 'mine'],
  ['INSTALL_TOKEN_TTL_SECONDS', '0'],
])('refuses %s=%s by name, without repeating it', (name, value) => {
  expect(() => new Config({ [name]: value })).toThrow(new RegExp(`^${name} must be (?!.*hunter2)`));
});

it('decodes a database URL', () => {
  expect(new Config({ DATABASE_URL: 'mysql://me:p%40ss@[::1]/fleet' }).env.DATABASE_URL).toEqual({
    host: '::1',
    port: 3306,
    username: 'me',
    password: 'p@ss',
    database: 'fleet',
  });
});

it.each([
  ['', undefined],
  ['?ssl-mode=DISABLED', undefined],
  ['?ssl-mode=required', { mode: 'REQUIRED' }],
  ['?ssl-mode=VERIFY_IDENTITY', { mode: 'VERIFY_IDENTITY' }],
  ['?ssl-ca=/a+b%20c.pem', { mode: 'VERIFY_CA', caFile: '/a+b c.pem' }],
  ['?ssl-ca=ca.pem&ssl-mode=VERIFY_IDENTITY', { mode: 'VERIFY_IDENTITY', caFile: `${process.cwd()}/ca.pem` }],
])('reads TLS from a database URL that ends in "%s"', (query, tls) => {
  expect(new Config({ DATABASE_URL: `mysql://me@db/fleet${query}` }).env.DATABASE_URL.tls).toEqual(tls);
});

it.each([
  ['sslmode=REQUIRED', 'only parameters are ssl-mode and ssl-ca'],
  ['hunter2', 'only parameters are ssl-mode and ssl-ca'],
  ['ssl-mode=VERIFY_CA&ssl-mode=DISABLED', 'at most once'],
  ['ssl-mode=PREFERRED', 'one of DISABLED, REQUIRED, VERIFY_CA, VERIFY_IDENTITY'],
  ['ssl-mode=hunter2', 'one of DISABLED'],
  ['ssl-mode=', 'one of DISABLED'],
  ['ssl-ca=', 'the path of a PEM file'],
  ['ssl-mode=REQUIRED&ssl-ca=ca.pem', 'which REQUIRED ignores'],
  ['ssl-mode=DISABLED&ssl-ca=ca.pem', 'which DISABLED ignores'],
])('says what is wrong with ?%s in a database URL', (query, words) => {
  for (const name of ['DATABASE_URL', 'IMPORT_DATABASE_URL'])
    expect(() => new Config({ [name]: `mysql://me:hunter2@db/fleet?${query}` })).toThrow(
      new RegExp(`^${name} must be (?!.*hunter2).*${words}`),
    );
});

it.each([
  ['10.1.2.3', true],
  ['::ffff:10.1.2.3', true],
  ['11.0.0.1', false],
  ['fd00::5%eth0', true],
  ['192.0.2.1', true],
  ['192.0.2.2', false],
  ['junk', false],
])('matches %s against TRUSTED_PROXIES', (address, trusted) => {
  expect(new Config({ TRUSTED_PROXIES: '10.0.0.0/8, fd00::/8,192.0.2.1' }).env.TRUSTED_PROXIES.includes(address)).toBe(
    trusted,
  );
});
