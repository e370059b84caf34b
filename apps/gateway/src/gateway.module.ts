import { type DynamicModule, Module, type ValueProvider } from '@nestjs/common';
import { ScheduleModule } from '@nestjs/schedule';
import { AccountController } from './modules/account/account.controller';
import { ApprovalsModule } from './modules/approvals/approvals.module';
import { CatalogueController } from './modules/catalogue/catalogue.controller';
import { FeedbackController } from './modules/feedback/feedback.controller';
import { FleetModule } from './modules/fleet/fleet.module';
import { ImportsModule } from './modules/imports/imports.module';
import { McpController } from './modules/mcp/mcp.controller';
import { MemoryModule } from './modules/memory/memory.module';
import { RpcModule } from './modules/rpc/rpc.module';
import { SettingsModule } from './modules/settings/settings.module';
import { StatusController } from './modules/status/status.controller';
import { StreamsModule } from './modules/streams/streams.module';
import { ThreadsModule } from './modules/threads/threads.module';
import { TranscriptsModule } from './modules/transcripts/transcripts.module';
import { TurnsModule } from './modules/turns/turns.module';
import { WebUiModule } from './modules/webui/webui.module';
import { AccessModule } from './platform/access/access.module';
import { CodexModule } from './platform/codex/codex.module';
import { EventsModule } from './platform/events/events.module';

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
