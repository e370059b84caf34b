import { Module } from '@nestjs/common';
import { AuditModule } from '../../platform/audit/audit.module';
import { AuthModule } from '../auth/auth.module';
import { DocumentsModule } from '../documents/documents.module';
import { HostsModule } from '../hosts/hosts.module';
import { PricingModule } from '../pricing/pricing.module';
import { RunnerModule } from '../runner/runner.module';
import { VaultModule } from '../vault/vault.module';
import { LoginOffers } from './login-offers';
import { OfferCheck } from './offer-check';
import { SyncController } from './sync.controller';
import { SyncService } from './sync.service';

@Module({
  imports: [AuditModule, AuthModule, DocumentsModule, HostsModule, PricingModule, RunnerModule, VaultModule],
  controllers: [SyncController],
  providers: [LoginOffers, OfferCheck, SyncService],
})
export class SyncModule {}
