import { Module } from '@nestjs/common';
import { HostsModule } from '../hosts/hosts.module';
import { PruningService } from '../hosts/pruning.service';
import { comparedHost } from './compared-host';
import { fingerprintOf, ImportedItem } from './imported-item.entity';

/** A host that still calls the old server looks idle here. Nobody chose to remove it, so the next import brings it back. */
@Module({ imports: [HostsModule] })
export class ImportedModule {
  constructor(pruning: PruningService) {
    pruning.onPruning.push(({ manager }, host) =>
      manager.delete(ImportedItem, {
        sourceTable: 'hosts',
        item: host.foldedFqdn,
        fingerprint: fingerprintOf(comparedHost(host)),
      }),
    );
  }
}
