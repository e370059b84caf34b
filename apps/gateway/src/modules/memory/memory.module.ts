import { Module } from '@nestjs/common';
import { MemoryFile } from './memory-file';
import { MemoryController } from './memory.controller';

@Module({ controllers: [MemoryController], providers: [MemoryFile], exports: [MemoryFile] })
export class MemoryModule {}
