import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { HostsModule } from '../hosts/hosts.module';
import { RunnerModule } from '../runner/runner.module';
import { SecretsModule } from '../../platform/secrets/secrets.module';
import { AgentsController } from './agents.controller';
import { ConfigVetting } from './config/config-checker';
import { ConfigController } from './config/config.controller';
import { FleetConfigService } from './config/fleet-config.service';
import { DocumentChanges } from './document-changes';
import { DocumentStore } from './store/document-store';
import { HistoryController } from './history.controller';
import { SlashCommandsController } from './slash-commands/slash-commands.controller';
import { SlashCommandsService } from './slash-commands/slash-commands.service';

@Module({
  imports: [AuditModule, HostsModule, RunnerModule, SecretsModule],
  controllers: [AgentsController, ConfigController, HistoryController, SlashCommandsController],
  providers: [ConfigVetting, DocumentChanges, DocumentStore, FleetConfigService, SlashCommandsService],
  exports: [DocumentChanges],
})
export class DocumentsModule {}
