import { Module } from '@nestjs/common';
import { Sessions } from './sessions';
import { SessionsController } from './sessions.controller';

@Module({ controllers: [SessionsController], providers: [Sessions] })
export class AccessModule {}
