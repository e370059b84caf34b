import { RouterExecutionContext } from '@nestjs/core/router/router-execution-context.js';

/**
 * Nest keeps each request reachable from a WeakMap, to close a stream that its handler might return late. V8 clears
 * those only in a full collection, so every request would be copied to the old heap first. No handler here returns a
 * stream: they write to `@Res()`. The method is private, and if Nest renames it, this does nothing and a test fails.
 */
export function letRequestsDieYoung(): void {
  Object.assign(RouterExecutionContext.prototype, { settleHandlerStreams: () => undefined });
}
