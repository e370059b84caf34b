import { Module } from '@nestjs/common';
import { HostsModule } from '../hosts/hosts.module';
import { ReleasesModule } from '../releases/releases.module';
import { SecretsModule } from '../secrets/secrets.module';
import { UsageModule } from '../usage/usage.module';
import { AuthController } from './auth.controller';
import { AuthService } from './auth.service';
import { LoginVault } from './login-vault';
import { StandingService } from './standing.service';

@Module({
  imports: [HostsModule, ReleasesModule, SecretsModule, UsageModule],
  controllers: [AuthController],
  providers: [AuthService, LoginVault, StandingService],
  exports: [LoginVault],
})
export class AuthModule {}
