import { Global, Module } from '@nestjs/common';
import { Codex } from './codex';

@Global()
@Module({ providers: [Codex], exports: [Codex] })
export class CodexModule {}
