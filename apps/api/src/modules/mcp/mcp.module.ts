import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { HostsModule } from '../hosts/hosts.module';
import { McpController } from './mcp.controller';
import { McpService } from './mcp.service';
import { MemoriesModule } from './memories/memories.module';
import { MemoryServerFactory } from './memory-server.factory';

@Module({
  imports: [AuditModule, HostsModule, MemoriesModule],
  controllers: [McpController],
  providers: [McpService, MemoryServerFactory],
})
export class McpModule {}
