interface PhpTable {
  /** Why not each of its rows is imported. */
  note?: string;
  /** Those that are imported, or worked out again, beside the usual ones. Absent if the whole table is left out. */
  columns?: string;
}

export const USUAL_COLUMNS = 'id host_id source_host_id sha256 created_at updated_at deleted_at';

const TOKENS = 'total input_tokens output_tokens cached_tokens reasoning_tokens cost';
const windowOf = (name: string) =>
  `${name}_used_percent ${name}_limit_seconds ${name}_reset_after_seconds ${name}_reset_at`;

/** Every table of the PHP server's that the import knows. */
export const PHP_TABLES: Record<string, PhpTable> = {
  hosts: {
    columns: `fqdn api_key api_key_hash api_key_enc status secure vip allow_roaming_ips force_ipv4 ip last_refresh
      auth_digest client_version client_version_override wrapper_version api_calls model_override
      reasoning_effort_override insecure_enabled_until insecure_window_minutes expires_at curl_insecure`,
  },
  host_users: { columns: 'username hostname first_seen last_seen' },
  host_auth_digests: { note: 'with the hosts', columns: 'digest last_seen' },
  host_auth_states: { note: 'with the hosts', columns: 'payload_id seen_digest seen_at' },
  auth_payloads: { note: 'only the current login', columns: 'last_refresh body' },
  auth_entries: {
    note: 'with the login',
    columns: 'payload_id target token token_type organization project api_base meta',
  },
  versions: { note: 'only what an admin has set', columns: 'name version' },
  agents_documents: { columns: 'body' },
  client_config_documents: { columns: 'body settings' },
  slash_commands: { columns: 'filename description argument_hint prompt' },
  mcp_memories: {
    note: 'without deleted ones, or those of absent hosts',
    columns: 'memory_key content metadata tags tags_text',
  },
  token_usage_ingests: { columns: `entries ${TOKENS} client_ip payload` },
  token_usages: { columns: `ingest_id ${TOKENS} model line` },
  chatgpt_usage_snapshots: {
    note: 'without the failed ones',
    columns: `status plan_type rate_allowed rate_limit_reached ${windowOf('primary')} ${windowOf('secondary')} has_credits
      unlimited credit_balance approx_local_messages approx_cloud_messages raw error fetched_at next_eligible_at`,
  },
  logs: { columns: 'action details' },
  mcp_access_logs: { columns: 'client_ip method name success error_code error_message' },
  skills: { note: 'left out: hosts keep the copies that they have' },
  pricing_snapshots: { note: 'left out: each usage row has its cost' },
  install_tokens: { note: 'left out: they are short-lived' },
  auth_seed_tokens: { note: 'left out: they are short-lived' },
  ip_rate_limits: { note: 'left out: they are short-lived' },
};
