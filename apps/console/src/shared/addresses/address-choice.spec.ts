import { firstChoice, newOptions, readTyped, requestFor, TYPED } from './address-choice';

const [LOCAL, PUBLIC, OLDER, NEWER] = [
  'http://localhost:8488',
  'https://fleet.example.com',
  'https://192.168.1.5:8443',
  'https://[fd00::5]:8443',
];
const suggestions = [
  { address: '192.168.1.5', interface: 'eth0', kind: 'private' },
  { address: '100.64.0.5', interface: 'tailscale0', kind: 'tailscale' },
  { address: 'fd00::5', interface: 'eth0', kind: 'private' },
];
const fresh = { main: { url: LOCAL, is_loopback: true }, added: [], default_url: LOCAL, suggestions };
const proxied = { ...fresh, main: { url: PUBLIC, is_loopback: false }, default_url: PUBLIC };
const opened = { ...fresh, added: [{ url: NEWER }, { url: OLDER }], default_url: NEWER };

it.each([
  ['this machine, while another would need an address opened', fresh, null, 'this', '192.168.1.5'],
  ['the main address, if others can reach it', proxied, null, 'another', PUBLIC],
  ["the server's default among those added", opened, null, 'another', NEWER],
  ['the address that the host has', opened, OLDER, 'another', OLDER],
  ["the default, if the host's address is gone", opened, 'https://10.0.0.1:8443', 'another', NEWER],
  ['this machine for a host that calls loopback by another name', opened, 'http://127.0.0.1:8488', 'this', NEWER],
])('starts with %s', (_, addresses, hostsUrl, machine, picked) => {
  expect(firstChoice(addresses, hostsUrl)).toMatchObject({ machine, picked });
});

it('suggests only what is not added yet', () => {
  expect(newOptions(opened).map(([, label]) => label)).toEqual([
    '100.64.0.5 (Tailscale, tailscale0)',
    'Type a name or an IP address…',
  ]);
});

it.each([
  ['fleet.lan', 'name', 8443],
  [' fleet.lan:9000 ', 'name', 9000],
  ['https://fleet.lan/', 'name', 443],
  ['192.168.1.5:9000', 'ip', 9000],
  ['fd00::5', 'ip', 8443],
  ['[fd00::5]:9000', 'ip', 9000],
  ['0.0.0.0:9000', 'wildcard', 9000],
  ['::', 'wildcard', 8443],
])('reads %s', (typed, kind, port) => {
  expect(readTyped(typed)).toEqual({ kind, port });
});

it('asks for all interfaces only while the switch for it is in view', () => {
  const asks = (picked, typed) => requestFor({ picked, typed, isForwarded: true }).all_interfaces;
  expect([asks(TYPED, '192.0.2.1'), asks(TYPED, 'fleet.lan'), asks('10.0.0.1', '192.0.2.1')]).toEqual([
    true,
    false,
    false,
  ]);
});
