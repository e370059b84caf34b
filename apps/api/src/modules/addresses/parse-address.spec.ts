import fc from 'fast-check';
import { machineAddresses } from './machine-addresses';
import { parseAddress, urlOf } from './parse-address';

it.each([
  ['192.168.1.5', 'https://192.168.1.5:8443'],
  ['192.168.1.5:9', 'https://192.168.1.5:9'],
  ['Fleet.Example.test.:443', 'https://fleet.example.test'],
  ['https://fleet.test/', 'https://fleet.test'],
  ['büro.test', 'https://xn--bro-hoa.test:8443'],
  ['fd00:0::1', 'https://[fd00::1]:8443'],
  ['[::ffff:10.0.0.1]:80', 'https://10.0.0.1:80'],
])('reads %s as %s', (text, url) => expect(urlOf(parseAddress(text))).toBe(url));

it.each(['', '8443', ':8443', '10.1', '1.2.3.256', 'a:70000', 'a:b', 'http://a', 'a/b', 'a b', 'u@a', '$(id)', 'a"b'])(
  'refuses %j',
  (text) => expect(parseAddress(text)).toBeUndefined(),
);

it('gives a URL that is safe in double quotes and reads back the same, for any text that it takes', () => {
  const part = fc.oneof(
    fc.domain(),
    fc.ipV4(),
    fc.ipV6(),
    fc.string({ maxLength: 4 }),
    fc.constantFrom(':', ':80', '[', ']'),
  );
  const parsed = fc.array(part, { maxLength: 3 }).map((parts) => parseAddress(parts.join('')));
  fc.assert(
    fc.property(
      parsed.filter((address) => address && !['0.0.0.0', '::'].includes(address.host)),
      (address) => {
        expect(urlOf(address)).toMatch(/^https:\/\/[\w.:[\]-]+$/);
        expect(parseAddress(urlOf(address))).toEqual(address);
      },
    ),
    { seed: 19, numRuns: 500 },
  );
});

it("suggests a machine's own network first, and nothing that only it can reach", () => {
  const of = (...addresses) => addresses.map((address) => ({ address }));
  const interfaces = {
    lo: of('127.0.0.1', '::1'),
    docker0: of('172.17.0.1'),
    tailscale0: of('fd7a:115c:a1e0::1', '100.64.0.1'),
    eth0: of('fe80::1', '203.0.113.9', '192.168.1.5'),
  };
  expect(machineAddresses(interfaces).map(({ address, kind }) => `${address} ${kind}`)).toEqual([
    '192.168.1.5 private',
    '100.64.0.1 tailscale',
    '203.0.113.9 public',
    'fd7a:115c:a1e0::1 tailscale',
    '172.17.0.1 private',
  ]);
});
