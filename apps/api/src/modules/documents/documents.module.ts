import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { SecretsModule } from '../../platform/secrets/secrets.module';
import { HostsModule } from '../hosts/hosts.module';
import { RunnerModule } from '../runner/runner.module';
import { AgentsController } from './agents.controller';
import { ConfigChecker } from './config/config-checker';
import { ConfigController } from './config/config.controller';
import { FleetConfigService } from './config/fleet-config.service';
import { DocumentChanges } from './document-changes';
import { HistoryController } from './history.controller';
import { SlashCommandsController } from './slash-commands/slash-commands.controller';
import { SlashCommandsService } from './slash-commands/slash-commands.service';
import { DocumentStore } from './store/document-store';

@Module({
  imports: [AuditModule, HostsModule, RunnerModule, SecretsModule],
  controllers: [AgentsController, ConfigController, HistoryController, SlashCommandsController],
  providers: [ConfigChecker, DocumentChanges, DocumentStore, FleetConfigService, SlashCommandsService],
  exports: [DocumentChanges, DocumentStore],
})
export class DocumentsModule {}
