import { nameOfWindow, type QuotaHistoryResponse, type WindowShares } from '@codex-fleet/contracts';
import { sumOf } from '@codex-fleet/util/collections';
import { DAY, wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { UsageRecordsService } from '../usage/usage-records.service';
import { attributeQuota } from './attribute-quota';
import { QuotaService } from './quota.service';
import { startOf, type Window, WINDOW_KINDS, type WindowKind } from './reading';

const hundredths = (value: number): number => Math.round(value * 100) / 100;

@Injectable()
export class QuotaReportsService {
  constructor(
    private readonly quota: QuotaService,
    private readonly usage: UsageRecordsService,
  ) {}

  async history(days: number): Promise<QuotaHistoryResponse> {
    const start = Date.now() - days * DAY;
    const readings = await this.quota.since(start);
    const points = readings.map(({ at, short, long }) => ({
      fetched_at: wireTime(at),
      primary_used_percent: short?.usedPercent ?? null,
      secondary_used_percent: long?.usedPercent ?? null,
      primary_limit_seconds: short?.seconds ?? null,
      secondary_limit_seconds: long?.seconds ?? null,
      primary_resets_at: wireTime(short?.resetsAt ?? null),
      secondary_resets_at: wireTime(long?.resetsAt ?? null),
    }));
    return { days, since: wireTime(readings[0]?.at ?? start), points };
  }

  /** For each window that has not reset since the latest reading. */
  async shares(): Promise<WindowShares[]> {
    const { latest } = await this.quota.state();
    return Promise.all(
      WINDOW_KINDS.flatMap((kind) => {
        const window = latest?.[kind];
        return window && window.resetsAt > Date.now() ? this.sharesOf(kind, window, latest.at) : [];
      }),
    );
  }

  private async sharesOf(kind: WindowKind, window: Window, readAt: number): Promise<WindowShares> {
    const start = Math.min(startOf(window), readAt);
    const [readings, spends] = await Promise.all([this.quota.since(start), this.usage.spendingBetween(start, readAt)]);
    const levels = readings.flatMap((reading) => {
      const percent = reading[kind]?.usedPercent;
      return percent === undefined || reading.at > readAt ? [] : { at: reading.at, percent };
    });
    // Unless readings go back past the window's start, there is no telling who used what the first one shows.
    if (await this.quota.hasReadingBefore(start)) levels.unshift({ at: start - 1, percent: 0 });

    const names = new Map(spends.map(({ hostId, fqdn }) => [hostId, fqdn]));
    const hosts = [...attributeQuota(levels, spends)]
      .map(([host_id, points]) => ({ host_id, fqdn: names.get(host_id) ?? '', percent: hundredths(points) }))
      .sort((a, b) => b.percent - a.percent);
    const unexplained = Math.max(0, hundredths(window.usedPercent - sumOf(hosts, ({ percent }) => percent)));
    return {
      name: nameOfWindow(window.seconds),
      used_percent: window.usedPercent,
      hosts,
      unexplained_percent: unexplained,
    };
  }
}
