import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module';
import { HostsModule } from '../hosts/hosts.module';
import { SecretsModule } from '../secrets/secrets.module';
import { AgentsController } from './agents.controller';
import { ConfigController } from './config/config.controller';
import { FleetConfigService } from './config/fleet-config.service';
import { DocumentStore } from './document-store';
import { HistoryController } from './history.controller';
import { SlashCommandsController } from './slash-commands.controller';
import { SlashCommandsService } from './slash-commands.service';

@Module({
  imports: [AuditModule, HostsModule, SecretsModule],
  controllers: [AgentsController, ConfigController, HistoryController, SlashCommandsController],
  providers: [DocumentStore, FleetConfigService, SlashCommandsService],
})
export class DocumentsModule {}
