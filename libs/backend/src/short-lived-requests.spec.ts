import { RouterExecutionContext } from '@nestjs/core/router/router-execution-context.js';
import { letRequestsDieYoung } from './short-lived-requests';

it('replaces the one method in which Nest holds on to requests', () => {
  const holders = () =>
    Object.getOwnPropertyNames(RouterExecutionContext.prototype).filter(
      (name) =>
        name !== 'constructor' && String(RouterExecutionContext.prototype[name]).includes('lateHandlerStreams.set('),
    );
  expect(holders()).toEqual(['settleHandlerStreams']);
  letRequestsDieYoung();
  expect(holders()).toEqual([]);
});
