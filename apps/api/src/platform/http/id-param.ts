import { createParamDecorator } from '@nestjs/common';
import { requestOf } from './caller';

/** The route's `:id`. What is not a number becomes 0, which no row has, so the route gives its own 404. */
export const IdParam = createParamDecorator((_: unknown, context): number => {
  const id = String(requestOf(context).params.id);
  return /^\d{1,15}$/.test(id) ? Number(id) : 0;
});
