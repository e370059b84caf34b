import { createParamDecorator } from '@nestjs/common';
import { requestOf } from '../http/caller';
import { hostNotFound } from './host-errors';

/** The route's `:id`. What is not a number names no host. */
export const HostId = createParamDecorator((_: unknown, context): number => {
  const id = String(requestOf(context).params.id);
  if (!/^\d{1,15}$/.test(id)) throw hostNotFound();
  return Number(id);
});
