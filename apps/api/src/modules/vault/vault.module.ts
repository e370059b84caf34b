import { Module } from '@nestjs/common';
import { OutsideModule } from '../../platform/outside/outside.module';
import { SecretsModule } from '../../platform/secrets/secrets.module';
import { SettingsModule } from '../../platform/settings/settings.module';
import { LoginVault } from './login-vault';
import { RefreshHold } from './refresh-hold';
import { TokenLedger } from './token-ledger';
import { TokenOwners } from './token-owners';

const SHARED = [LoginVault, RefreshHold, TokenLedger, TokenOwners];

/** Apart from AuthModule, whose answers draw on modules that themselves need the login. */
@Module({ imports: [OutsideModule, SecretsModule, SettingsModule], providers: SHARED, exports: SHARED })
export class VaultModule {}
