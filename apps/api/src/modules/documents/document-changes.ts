import type { HeldDocuments, RetrieveAgentsResponse, SlashCommand, SyncedDocuments } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import type { Host } from '../hosts/host.entity';
import { FleetConfigService } from './config/fleet-config.service';
import { SlashCommandsService } from './slash-commands/slash-commands.service';
import { AGENTS, DocumentStore, factsOf, type Summary } from './store/document-store';

/** Prompts beyond this wait for the next sync, so that an answer stays within what a host will read. */
const PROMPT_BYTES_PER_ANSWER = 4 * 1024 * 1024;

/** What a host lacks of the fleet's documents. Finding that it lacks nothing reads no document. */
@Injectable()
export class DocumentChanges {
  constructor(
    private readonly documents: DocumentStore,
    private readonly config: FleetConfigService,
    private readonly commands: SlashCommandsService,
  ) {}

  async since(held: HeldDocuments, host: Host, baseUrl: string): Promise<SyncedDocuments> {
    const all = await this.documents.summaries();
    return {
      agents: await this.agents(host, held.agents_sha256),
      config: await this.config.retrieve(host, baseUrl, held.config_sha256),
      slash_commands: await this.slashCommands(
        all.filter(({ kind }) => kind === 'slash'),
        host,
        held.slash_commands ?? {},
      ),
    };
  }

  async agents(host: Host, known: string | undefined): Promise<RetrieveAgentsResponse> {
    const summary = (await this.documents.summaries()).find(({ kind }) => kind === 'agents');
    if (summary && summary.sha256 === known) return { status: 'unchanged', ...factsOf(summary) };
    const current = summary && (await this.documents.find(AGENTS));
    if (!current) return { status: 'missing' };
    await this.documents.logDelivery(host, AGENTS);
    return { status: 'updated', ...factsOf(current), ...this.documents.open(current) };
  }

  private async slashCommands(
    live: Summary[],
    host: Host,
    held: Record<string, string>,
  ): Promise<SyncedDocuments['slash_commands']> {
    const changed: SlashCommand[] = [];
    let bytes = 0;
    for (const { name, sizeBytes } of live.filter(({ name, sha256 }) => held[name] !== sha256)) {
      bytes += sizeBytes;
      if (bytes > PROMPT_BYTES_PER_ANSWER && changed.length > 0) break;
      const command = await this.commands.retrieve(host, { filename: name });
      if (command.status === 'updated') changed.push({ ...command, prompt: command.prompt ?? '' });
    }
    const names = new Set(live.map(({ name }) => name));
    const gone = Object.keys(held).filter((name) => !names.has(name));
    const all = gone.length > 0 ? await this.documents.list('slash') : [];
    const retired = new Set(all.flatMap(({ name, retired: isRetired }) => (isRetired ? name : [])));
    return {
      changed,
      removed: gone.filter((name) => retired.has(name)),
      unknown: gone.filter((name) => !retired.has(name)),
    };
  }
}
