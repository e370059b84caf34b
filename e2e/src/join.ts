import type { CreateJoinKeyRequest, CreateJoinKeyResponse, JoinResponse } from '@codex-fleet/contracts';
import type { EnrolledHost } from '@codex-fleet/testing';
import type { Scene } from './scene';

/** Resolves to the key itself. */
export async function createJoinKey(scene: Scene, request: CreateJoinKeyRequest): Promise<string> {
  return ((await scene.set('join-keys', request)) as CreateJoinKeyResponse).join_key.key;
}

/** Joins as the installer would, with no machine. */
export async function joinWith(
  { fleet }: Scene,
  key: string,
  name: string,
): Promise<Pick<EnrolledHost, 'key' | 'call'>> {
  const { data, text } = await fleet.anonymous('POST /join', { name }, { 'x-join-key': key });
  if (!data) throw new Error(`Could not join: ${text}`);
  const { api_key } = data as JoinResponse;
  return { key: api_key, call: fleet.withKey(api_key) };
}
