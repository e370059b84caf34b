import { type DynamicModule, Module, type ValueProvider } from '@nestjs/common';
import { ScheduleModule } from '@nestjs/schedule';
import { AccessModule } from './access/access.module';
import { AccountController } from './account/account.controller';
import { ApprovalsModule } from './approvals/approvals.module';
import { CatalogueController } from './catalogue/catalogue.controller';
import { CodexModule } from './codex/codex.module';
import { EventsModule } from './events/events.module';
import { FeedbackController } from './feedback/feedback.controller';
import { FleetModule } from './fleet/fleet.module';
import { ImportsModule } from './imports/imports.module';
import { McpController } from './mcp/mcp.controller';
import { MemoryModule } from './memory/memory.module';
import { RpcModule } from './rpc/rpc.module';
import { SettingsModule } from './settings/settings.module';
import { StatusController } from './status/status.controller';
import { StreamsModule } from './streams/streams.module';
import { ThreadsModule } from './threads/threads.module';
import { TranscriptsModule } from './transcripts/transcripts.module';
import { TurnsModule } from './turns/turns.module';
import { WebUiModule } from './webui/webui.module';

@Module({
  imports: [
    ScheduleModule.forRoot(),
    CodexModule,
    EventsModule,
    FleetModule,
    ThreadsModule,
    TurnsModule,
    ApprovalsModule,
    StreamsModule,
    SettingsModule,
    ImportsModule,
    RpcModule,
    AccessModule,
    MemoryModule,
    TranscriptsModule,
    WebUiModule,
  ],
  // These keep no state, and only put Codex's answers into the gateway's shapes.
  controllers: [AccountController, CatalogueController, FeedbackController, McpController, StatusController],
})
export class GatewayModule {
  /** @param values what was made before Nest starts, for every module to inject */
  static with(values: ValueProvider[]): DynamicModule {
    return { module: GatewayModule, global: true, providers: values, exports: values.map(({ provide }) => provide) };
  }
}
