export { type Bill, FakeOpenAi } from './fake-openai/fake-openai';
export { type Answer, type EnrolledHost, FleetApi } from './fleet-api';
export { apiKeyLogin, chatGptLogin, type ChatGptLogin, randomId } from './logins';
export { closeServer, listenOnLoopback } from './loopback';
export { DIST_DIR, REPO_ROOT } from './paths';
export { PROPERTY_RUN } from './property';
export { scratchDir, Teardown, waitFor } from './scratch';
export { createServerEnvironment, type ServerEnvironment } from './server-environment';
