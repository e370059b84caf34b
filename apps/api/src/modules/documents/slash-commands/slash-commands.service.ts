import { ApiError } from '@codex-fleet/backend/api-error';
import {
  frontMatterValue,
  NO_DOCUMENT,
  type RetrieveSlashCommandResponse,
  type SavedSlashCommand,
  type SlashCommand,
  type SlashCommandInfo,
} from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import type { Host } from '../../hosts/host.entity';
import type { Author } from '../store/author';
import { DocumentStore, slashCommand, type Summary } from '../store/document-store';
import { checkHash, conflictOf, MAX_LABEL_LENGTH, type StoreSlashCommandDto } from '../store/documents.dto';

const notFound = () => new ApiError(404, 'Slash command not found');

const versionOf = (command: Summary): string =>
  sha256(JSON.stringify([command.sha256, command.description, command.argumentHint]));

function versionConflictOf(current: Summary | null, edited: string | undefined): ApiError | undefined {
  if (edited === undefined || edited === (current?.retired === false ? versionOf(current) : NO_DOCUMENT))
    return undefined;
  return new ApiError(
    409,
    edited === NO_DOCUMENT ? 'A command already has this name' : 'The fleet has another version of it',
  );
}

const toInfo = (command: Summary): SlashCommandInfo => ({
  id: command.id,
  filename: command.name,
  sha256: command.sha256,
  version_sha256: versionOf(command),
  description: command.description,
  argument_hint: command.argumentHint,
  updated_at: wireTime(command.savedAt),
  deleted_at: command.retired ? wireTime(command.savedAt) : null,
});

@Injectable()
export class SlashCommandsService {
  constructor(private readonly documents: DocumentStore) {}

  /** The retired ones too, which is how hosts learn to remove them. */
  async list(): Promise<SlashCommandInfo[]> {
    return (await this.documents.list('slash')).map(toInfo);
  }

  async get(filename: string): Promise<SlashCommand> {
    const current = await this.documents.find(slashCommand(filename));
    if (!current) throw notFound();
    return { ...toInfo(current), prompt: this.documents.open(current).content };
  }

  async retrieve(
    host: Host,
    { filename, sha256: known }: { filename: string; sha256?: string },
  ): Promise<RetrieveSlashCommandResponse> {
    const current = await this.documents.find(slashCommand(filename));
    if (!current) return { status: 'missing', filename };
    if (current.sha256 === known) return { status: 'unchanged', ...toInfo(current) };
    await this.documents.logDelivery(host, current);
    return { status: 'updated', ...toInfo(current), prompt: this.documents.open(current).content };
  }

  async store(dto: StoreSlashCommandDto, by: Author): Promise<SavedSlashCommand> {
    const { filename, prompt } = dto;
    checkHash(prompt, dto.sha256);
    const declared = (key: string) => frontMatterValue(prompt, key)?.slice(0, MAX_LABEL_LENGTH);
    const { status, saved } = await this.documents.save(slashCommand(filename), by, async (current, tx) => {
      const conflict = conflictOf(current, prompt, dto.base_sha256) ?? versionConflictOf(current, dto.version_sha256);
      if (conflict) return conflict;
      // Only a sync names a base. It then learns that the command is retired, and puts its copy aside.
      const isSync = by.sourceHostId !== null && dto.base_sha256 !== undefined && !dto.revive;
      if (isSync && current?.retired && (await this.documents.mayHaveHad(tx, current, prompt)))
        return this.documents.stateOf(current);
      // A host that sends back the same text must not wipe the labels that an admin gave it.
      const same = by.sourceHostId !== null && current?.sha256 === sha256(prompt) ? current : undefined;
      return {
        content: prompt,
        description: dto.description ?? same?.description ?? declared('description'),
        argumentHint: dto.argument_hint ?? same?.argumentHint ?? declared('argument-hint'),
      };
    });
    return { status, ...toInfo(saved) };
  }

  async retire(filename: string, by: Author): Promise<void> {
    await this.documents.save(
      slashCommand(filename),
      by,
      (current) => (current ? { ...this.documents.draftOf(current), retired: true } : notFound()),
      'delete',
    );
  }
}
