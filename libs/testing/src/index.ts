export { type Bill, FakeOpenAi } from './fake-openai/fake-openai';
export { type Answer, type EnrolledHost, FleetApi } from './fleet-api';
export { apiKeyLogin, chatGptLogin, personalTokenLogin, type ChatGptLogin, randomId } from './logins';
export { closeServer, freePort, listenOnLoopback } from './loopback';
export { DIST_DIR, REPO_ROOT } from './constants';
export { PROPERTY_RUN } from './constants';
export { filesHolding, scratchDir, Teardown, waitFor } from './scratch';
export {
  createMysqlDatabase,
  createServerEnvironment,
  runnerEnvironment,
  type ServerEnvironment,
} from './server-environment';
export { FakeService, OUTSIDE_FAILURES } from './fake-service';
export { startRefusingProxy } from './fake-openai/refusing-proxy';
export { FakeMcp } from './fake-mcp';
export { startFakeHttpsHost } from './fake-https-host';
export { Subscriber } from './subscriber';
export { insertCutter } from './cutter';
export { Authority } from './authority';
export { oddRequests } from './odd-requests';
export { MYSQL_KINDS, OwnMysql } from './own-mysql';
export { zstd } from './zstd';
