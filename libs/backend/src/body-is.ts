import { ApiBody } from '@nestjs/swagger';

export const schemaRef = (name: string) => ({ $ref: `#/components/schemas/${name}` });

/** For a route that reads its body itself: the names of the contracts that the body may follow. */
export const BodyIs = (...contracts: string[]): MethodDecorator =>
  ApiBody({ schema: { anyOf: contracts.map(schemaRef) } });
