import { IsLine, MustBe, Optional } from '@codex-fleet/backend/fields';
import type { RpcRequest, RpcResponse } from '@codex-fleet/contracts/gateway';
import { isJsonObject } from '@codex-fleet/util/json';
import { Body, Controller } from '@nestjs/common';
import { Action } from '../../platform/http/inputs';
import { RpcService } from './rpc.service';

class RpcDto implements RpcRequest {
  @IsLine(100) method!: string;
  @Optional() @MustBe('an object', isJsonObject, { type: Object }) params?: Record<string, unknown>;
}

@Controller('api/v2/rpc')
export class RpcController {
  constructor(private readonly rpc: RpcService) {}

  /** Calls one of a fixed list of app-server methods that have no route of their own. */
  @Action()
  async call(@Body() { method, params }: RpcDto): Promise<RpcResponse> {
    return { result: await this.rpc.call(method, params) };
  }
}
