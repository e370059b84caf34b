import { Module } from '@nestjs/common';
import { SecretsModule } from '../secrets/secrets.module';
import { SettingsModule } from '../settings/settings.module';
import { LoginVault } from './login-vault';
import { RefreshHold } from './refresh-hold';
import { TokenLedger } from './token-ledger';

const SHARED = [LoginVault, RefreshHold, TokenLedger];

/** Apart from AuthModule, whose answers draw on modules that themselves need the login. */
@Module({ imports: [SecretsModule, SettingsModule], providers: SHARED, exports: SHARED })
export class VaultModule {}
