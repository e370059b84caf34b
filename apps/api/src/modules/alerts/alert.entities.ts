import type { Alert, WebhookFormat } from '@codex-fleet/contracts';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { SealedColumn } from '../../platform/secrets/sealed-column';

@Entity('webhooks')
export class WebhookEntity {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') format!: WebhookFormat;
  @SealedColumn('webhook') sealedUrl!: string;
  @Column('integer') createdAt!: number;
}

/** One alert for one webhook. The row stays after it is sent, which is what keeps it from being sent again. */
@Entity('alert_deliveries')
export class AlertDelivery {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') webhookId!: number;
  /** What it is about, such as one host. */
  @Column('varchar') subject!: string;
  /** Tells one trouble of that subject from the next. Null once it has passed. */
  @Column('varchar', { nullable: true }) occasion!: string | null;
  @Column('simple-json') alert!: Alert;
  @Column('integer') attempts!: number;
  /** Null once it is sent, or given up. */
  @Column('integer', { nullable: true }) dueAt!: number | null;
  @Column('text', { nullable: true }) error!: string | null;
  @Column('integer') createdAt!: number;
}
