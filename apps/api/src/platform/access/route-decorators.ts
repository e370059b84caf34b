import { type ExecutionContext, SetMetadata } from '@nestjs/common';

function routeMark() {
  const key = Symbol();
  const isOn = (context: ExecutionContext): boolean =>
    Reflect.hasOwnMetadata(key, context.getHandler()) || Reflect.hasOwnMetadata(key, context.getClass());
  return [() => SetMetadata(key, true), isOn] as const;
}

/** Opens a route to callers who are not admins. A route without it is for admins only. */
export const [Public, isPublic] = routeMark();

/** Exempts a route from the kill switch and the rate limit, so that an operator can always see in and get in. */
export const [AlwaysOn, isAlwaysOn] = routeMark();
