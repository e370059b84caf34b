import { invalidField } from '@codex-fleet/backend/api-error';
import type { DocumentResponse, RenderedConfig, RetrieveConfigResponse, SavedConfig } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { Injectable } from '@nestjs/common';
import type { Host } from '../../hosts/host.entity';
import { HostsService } from '../../hosts/hosts.service';
import { PerHostCache } from '../../hosts/per-host-cache';
import type { Author } from '../store/author';
import { type Body, CONFIG, DocumentStore, factsOf, type Summary } from '../store/document-store';
import type { ConfigDto } from '../store/documents.dto';
import { bakeConfig } from './bake';
import { ConfigChecker } from './config-checker';
import { renderConfig } from './render';
import { normalizeSettings } from './settings';

const measure = (content: string) => ({ sha256: sha256(content), size_bytes: Buffer.byteLength(content) });
const hashOf = (settings: object | undefined): string => sha256(JSON.stringify(settings ?? {}));

@Injectable()
export class FleetConfigService {
  /** Every sync needs the config, so it is read and decrypted only when the list of documents is. */
  private opened?: { summary: Summary; current: Promise<(Summary & { base: Body }) | null> };
  private readonly measured = new PerHostCache<ReturnType<typeof measure>>();

  constructor(
    private readonly documents: DocumentStore,
    private readonly hosts: HostsService,
    private readonly checker: ConfigChecker,
  ) {}

  /** As a host would get it, with a stand-in for the key. */
  async preview(input: object, baseUrl: string, hostId?: number): Promise<RenderedConfig> {
    const host = hostId ? await this.hosts.get(hostId) : undefined;
    const settings = normalizeSettings(input);
    const mcp = settings.orchestrator_mcp_enabled ? { baseUrl, apiKey: '<host api key>' } : undefined;
    const content = bakeConfig(renderConfig(settings), {
      mcp,
      model: host?.modelOverride,
      effort: host?.reasoningEffortOverride,
    });
    return { content, ...measure(content), settings };
  }

  async store(dto: ConfigDto, by: Author): Promise<SavedConfig> {
    const settings = normalizeSettings(dto.settings);
    const content = renderConfig(settings);
    const warnings = await this.checker.check(content);
    const { status, saved } = await this.documents.save(CONFIG, by, (current) => {
      const actual = current && {
        sha256: current.sha256,
        settings_sha256: hashOf(this.documents.open(current).settings),
      };
      const stale = (['sha256', 'settings_sha256'] as const).find(
        (name) => actual && dto[name] && dto[name] !== actual[name],
      );
      return stale
        ? invalidField(stale, 'is not that of the saved config, which someone has changed. Reload it before saving.')
        : { content, settings };
    });
    return { status, ...factsOf(saved), content, settings, settings_sha256: hashOf(settings), warnings };
  }

  async show(): Promise<DocumentResponse> {
    const shown = await this.documents.show(CONFIG);
    return shown.status === 'ok' ? { ...shown, settings_sha256: hashOf(shown.settings) } : shown;
  }

  async retrieve(host: Host, baseUrl: string, known: string | undefined): Promise<RetrieveConfigResponse> {
    const current = await this.current();
    if (!current) return { status: 'missing' };

    const { content, settings } = current.base;
    const { modelOverride: model, reasoningEffortOverride: effort } = host;
    const hasMcp = settings?.orchestrator_mcp_enabled !== false;
    const bake = () =>
      bakeConfig(content, { mcp: hasMcp ? { baseUrl, apiKey: this.hosts.apiKeyOf(host) } : undefined, model, effort });
    const inputs = [current.sha256, hasMcp, baseUrl, host.keyHash, model, effort];
    const measured = this.measured.get(host.id, inputs, () => measure(bake()));
    const facts = { base_sha256: current.sha256, ...factsOf(current), ...measured };
    if (facts.sha256 === known) return { status: 'unchanged', ...facts };
    await this.documents.logDelivery(host, CONFIG);
    return { status: 'updated', ...facts, content: bake() };
  }

  private async current(): Promise<(Summary & { base: Body }) | null> {
    const summary = (await this.documents.summaries()).find(({ kind }) => kind === 'config');
    if (!summary) return null;
    if (this.opened?.summary !== summary) {
      const current = this.documents
        .find(CONFIG)
        .then((found) => found && { ...found, base: this.documents.open(found) });
      this.opened = { summary, current };
    }
    return this.opened.current;
  }
}
