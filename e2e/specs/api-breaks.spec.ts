import { apiBreaks } from '../src/api-breaks';
import { releasedFile } from '../src/released';

const released = () => JSON.parse(releasedFile('0.1.0', 'server.openapi.json'));
function breaksAfter(change) {
  const changed = released();
  change(changed.components.schemas, changed.paths);
  return apiBreaks(released(), changed);
}

it.each([
  ['GET /versions is gone', (_, paths) => delete paths['/versions']],
  ['GET /versions has another name', (_, paths) => (paths['/versions'].get.operationId = 'other')],
  ['GET /versions needs other credentials', (_, paths) => (paths['/versions'].get.security = [{ hostKey: [] }])],
  ['GET /versions no longer answers 200', (_, paths) => delete paths['/versions'].get.responses[200]],
  ['parameters.limit is gone', (_, paths) => (paths['/admin/logs'].get.parameters = [])],
  ['limit_percent is now required', ({ QuotaModeDto }) => QuotaModeDto.required.push('limit_percent')],
  ['hard_fail can no longer be boolean', ({ QuotaModeDto }) => (QuotaModeDto.properties.hard_fail.type = 'string')],
  ['limit_percent has a narrower maximum', ({ QuotaModeDto }) => (QuotaModeDto.properties.limit_percent.maximum = 1)],
  ['logins[].spent is gone', ({ PastLogin }) => delete PastLogin.properties.spent],
  ['logins[].spent may now be left out', ({ PastLogin }) => (PastLogin.required = [])],
  ['logins[].spent may now be null', ({ PastLogin }) => (PastLogin.properties.spent.type = ['boolean', 'null'])],
  ['login.email is gone', ({ LoginInfo }) => delete LoginInfo.properties.email],
  ['state can no longer be dead', ({ LoginState }) => LoginState.enum.pop()],
])('finds that %s', (words, change) => {
  expect(breaksAfter(change)).toContainEqual(expect.stringContaining(words));
});

it('takes new routes, fields and values for no break', () => {
  const additions = ({ QuotaModeDto, PastLogin, LoginState }, paths) => {
    paths['/new'] = paths['/versions'];
    QuotaModeDto.properties.more = PastLogin.properties.more = { type: 'string' };
    PastLogin.required.push('more');
    LoginState.enum.push('more');
  };
  expect(breaksAfter(additions)).toEqual([]);
});
