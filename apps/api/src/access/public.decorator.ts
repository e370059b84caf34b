import { Reflector } from '@nestjs/core';

/** Opens a route to callers who are not admins. A route without it is for admins only. */
export const Public = Reflector.createDecorator<undefined, true>({ transform: () => true });
