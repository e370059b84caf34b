import { Module } from '@nestjs/common';
import { FleetModule } from '../fleet/fleet.module';
import { ThreadsModule } from '../threads/threads.module';
import { RpcController } from './rpc.controller';
import { RpcService } from './rpc.service';

@Module({ imports: [FleetModule, ThreadsModule], controllers: [RpcController], providers: [RpcService] })
export class RpcModule {}
