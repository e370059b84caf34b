export type DocumentChange = 'store' | 'restore' | 'delete';

/** An admin's change to one host, logged as `admin.host.<change>`. */
export type HostChange =
  | 'secure'
  | 'vip'
  | 'roaming'
  | 'ipv4'
  | 'insecure_enable'
  | 'insecure_disable'
  | 'model'
  | 'codex_version'
  | 'credential_mode'
  | 'idle_limit'
  | 'tls_checks'
  | 'old_wrapper'
  | 'rename'
  | 'address'
  | 'dismiss_refusal'
  | 'clear';

/** An admin's change to the fleet's policy, logged as `admin.<change>`. */
export type PolicyChange =
  'api.state' | 'quota_mode' | 'cdx_silent' | 'codex_version' | 'prune_policy' | 'refuse_shared';

/** Everything that the server logs. The console does not compile until it has a sentence for each. */
export type AuditAction =
  | `admin.${PolicyChange}`
  | `admin.host.${HostChange | 'clear_users' | 'delete'}`
  | `admin.address.${'add' | 'delete' | 'move'}`
  | `admin.join_key.${'create' | 'revoke'}`
  | `admin.login.${'start' | 'confirm'}`
  | `admin.price.${'set' | 'delete'}`
  | `admin.quota.${'reset' | 'nudge'}`
  | `admin.webhook.${'add' | 'delete'}`
  | 'admin.auth.reveal'
  | 'admin.install_token.create'
  | 'admin.memory.delete'
  | 'admin.sign_in'
  | `alert.${'sent' | 'failed'}`
  | `auth.${'retrieve' | 'store' | 'rejected' | 'fallback' | 'validate' | 'refresh_begin' | 'runner_store'}`
  | `auth.${'bind_ip' | 'roaming_ip' | 'moved_ip' | 'ip_denied' | 'runner_ip_bypass'}`
  | `auth.insecure.${'initial_window' | 'denied'}`
  | `${'agents' | 'config' | 'slash'}.${DocumentChange | 'retrieve'}`
  | 'slash.history_trimmed'
  | 'document.erase_history'
  | 'chatgpt.usage'
  | `host.${'join' | 'user' | 'brokered' | 'pruned' | 'delete'}`
  | 'install.token.consume'
  | 'mcp.access'
  | `memory.${'store' | 'delete'}`
  | 'pricing.refresh'
  | 'register'
  | 'security.rate_limit'
  | `server.${'import' | 'restore' | 'rotate_key'}`
  | `token.${'usage' | 'usage_corrected'}`;
