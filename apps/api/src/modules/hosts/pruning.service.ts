import { IDLE_LIMIT_MINUTES } from '@codex-fleet/contracts';
import { DAY, isAhead, MINUTE, SECOND } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { IsNull, LessThan, Not } from 'typeorm';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import { JobsService } from '../../platform/jobs/jobs.service';
import { PruningPause } from '../../platform/jobs/pruning-pause';
import { Uptime } from '../../platform/jobs/uptime';
import { PolicyService } from '../policy/policy.service';
import { forgetFutureTimes } from './future-times';
import { type Host, HostEntity } from './host.entity';
import { type HostHook, HostsService } from './hosts.service';
import { PROVISIONING_MINUTES } from './insecure-window';

/** Removes hosts that have gone quiet, and those that were registered and never called `/auth`. */
@Injectable()
export class PruningService {
  /** For modules that keep things for a host, to act in the transaction that prunes one. */
  readonly onPruning: HostHook[] = [];

  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly policy: PolicyService,
    private readonly hosts: HostsService,
    private readonly pause: PruningPause,
    private readonly uptime: Uptime,
    jobs: JobsService,
  ) {
    jobs.define({ name: 'pruning', interval: 5 * MINUTE, run: () => this.routine() });
  }

  async pruneAll(): Promise<void> {
    const { inactive, unprovisioned, temporary } = await this.cutoffs(IDLE_LIMIT_MINUTES.least);
    const stale = await this.database.reader.findBy(HostEntity, [
      { ephemeral: false, updatedAt: LessThan(inactive) },
      { ephemeral: false, apiCalls: 0, updatedAt: LessThan(unprovisioned) },
      { ephemeral: false, idleLimitMinutes: Not(IsNull()), updatedAt: LessThan(temporary) },
      { ephemeral: true, updatedAt: LessThan(temporary) },
    ]);
    await Promise.all(stale.map((host) => this.pruneIfStale(host)));
  }

  /** Resolves to whether the host is gone. A caller is judged on its own, so that no request has to search the table. */
  async pruneIfStale(host: Host): Promise<boolean> {
    const { inactive, unprovisioned, temporary } = await this.cutoffs(host.idleLimitMinutes);
    const neverProvisioned = host.apiCalls === 0 && host.updatedAt < unprovisioned;
    if (!neverProvisioned && host.updatedAt >= Math.max(inactive, temporary)) return false;

    return this.database.write(async (tx) => {
      // Holds the row, and finds none if the host has been heard from or registered again meanwhile.
      const { affected } = await tx.manager.update(
        HostEntity,
        { id: host.id, updatedAt: host.updatedAt },
        { updatedAt: host.updatedAt },
      );
      if (!affected) return !(await tx.manager.existsBy(HostEntity, { id: host.id }));
      for (const hook of this.onPruning) await hook(tx, host);
      await this.hosts.delete(tx, host, 'host.pruned', { reason: neverProvisioned ? 'unprovisioned' : 'inactive' });
      return true;
    });
  }

  private async routine(): Promise<void> {
    await this.database.write(({ manager }) => forgetFutureTimes(manager));
    await this.pruneAll();
  }

  private async cutoffs(
    idleLimitMinutes: number | null,
  ): Promise<Record<'inactive' | 'unprovisioned' | 'temporary', number>> {
    const { inactivity_window_days: days, disabled, resumed_at } = await this.policy.get();
    const isPaused = disabled || (await this.pause.isOn());
    // No host can show life while the kill switch is on, so every one gets its whole time again afterwards.
    const resumedAt = isAhead(resumed_at, Date.now()) ? 0 : resumed_at;
    const cutoff = async (silence: number) => {
      const time = await this.uptime.silentSince(silence);
      return !isPaused && silence > 0 && time > resumedAt ? time : 0;
    };
    // A host is never pruned while its install command still works.
    const grace = Math.max(PROVISIONING_MINUTES * MINUTE, this.config.env.INSTALL_TOKEN_TTL_SECONDS * SECOND);
    return {
      inactive: await cutoff(days * DAY),
      unprovisioned: await cutoff(grace),
      temporary: idleLimitMinutes ? await cutoff(idleLimitMinutes * MINUTE) : 0,
    };
  }
}
