import { Module } from '@nestjs/common';
import { DocumentsModule } from '../documents/documents.module';
import { HostsModule } from '../hosts/hosts.module';
import { PolicyModule } from '../policy/policy.module';
import { PricingModule } from '../pricing/pricing.module';
import { QuotaModule } from '../quota/quota.module';
import { ReleasesModule } from '../releases/releases.module';
import { RunnerModule } from '../runner/runner.module';
import { FleetStates } from './link-states';
import { LinkController } from './link.controller';
import { LinksService } from './links.service';
import { PresenceService } from './presence.service';

@Module({
  imports: [DocumentsModule, HostsModule, PolicyModule, PricingModule, QuotaModule, ReleasesModule, RunnerModule],
  controllers: [LinkController],
  providers: [FleetStates, LinksService, PresenceService],
})
export class LinkModule {}
