import { ApiOperation, ApiTags } from '@nestjs/swagger';

/**
 * For routes that were released in a controller of another name. OpenAPI's tags and operation ids come from that name,
 * and a generated client names its methods after them.
 */
export const ReleasedAs =
  (name: string): ClassDecorator =>
  (controller) => {
    ApiTags(name)(controller);
    const prototype = controller.prototype as object;
    for (const [method, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (method !== 'constructor')
        ApiOperation({ operationId: `${name}Controller_${method}` })(prototype, method, descriptor);
    }
  };
