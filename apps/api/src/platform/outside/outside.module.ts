import { Module } from '@nestjs/common';
import { OutsideService } from './outside.service';

@Module({ providers: [OutsideService], exports: [OutsideService] })
export class OutsideModule {}
