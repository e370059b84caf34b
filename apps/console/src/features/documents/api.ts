import type {
  ConfigSettings,
  DocumentHistoryResponse,
  DocumentResponse,
  DocumentVersion,
  RenderedConfig,
  SavedConfig,
  SavedDocument,
  SavedSlashCommand,
  SlashCommand,
  SlashCommandsResponse,
} from '@codex-fleet/contracts';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { api, ApiError } from '../../shared/api';
import { type Params, useDelete, useGet, usePost } from '../../shared/queries';

export const commandPath = (filename: string): string => `slash-commands/${encodeURIComponent(filename)}`;

export const commandPage = (filename: string): string => `/commands/file/${encodeURIComponent(filename)}`;
export const NEW_COMMAND_PAGE = '/commands/new';

export const useDocument = (kind: 'agents' | 'config') => useGet<DocumentResponse>(kind);
export const useSaveAgents = () => usePost<SavedDocument>('agents/store');
export const useSaveConfig = () => usePost<SavedConfig>('config/store');

export const useCommands = () => useGet<SlashCommandsResponse>('slash-commands', { include_retired: 1 });
/** Null for one that is retired, or was never there. */
export const useCommand = (filename: string) =>
  useQuery({
    queryKey: [commandPath(filename)],
    queryFn: ({ signal }) =>
      api.get<SlashCommand>(`/admin/${commandPath(filename)}`, signal).catch((error: unknown) => {
        if (error instanceof ApiError && error.status === 404) return null;
        throw error;
      }),
  });
export const useSaveCommand = () => usePost<SavedSlashCommand>('slash-commands/store');
export const useRetireCommand = (filename: string) => useDelete(commandPath(filename));

export const useHistory = (documentPath: string, params: Params) =>
  useGet<DocumentHistoryResponse>(`${documentPath}/history`, params);
export const useEraseHistory = (documentPath: string) => useDelete(`${documentPath}/history`);
export const useVersion = (id: number | undefined) =>
  useGet<DocumentVersion>(`document-versions/${String(id)}`, undefined, {
    enabled: id !== undefined,
    refetchInterval: false,
  });
export const useRestoreVersion = (id: number) => usePost(`document-versions/${id}/restore`);

/** A POST, but one that changes nothing. */
export const useRenderedConfig = (settings: ConfigSettings, hostId: string) =>
  useQuery({
    queryKey: ['rendered config', settings, hostId],
    queryFn: () => api.post<RenderedConfig>('/admin/config/render', { settings, host_id: hostId }),
    placeholderData: keepPreviousData,
    refetchInterval: false,
    gcTime: 0,
  });
