import { Module } from '@nestjs/common';
import { SecretsModule } from '../secrets/secrets.module';
import { LoginVault } from './login-vault';
import { TokenLedger } from './token-ledger';

/** Apart from AuthModule, whose answers draw on modules that themselves need the login. */
@Module({ imports: [SecretsModule], providers: [LoginVault, TokenLedger], exports: [LoginVault, TokenLedger] })
export class VaultModule {}
