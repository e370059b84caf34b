import { Notice } from '@codex-fleet/ui';

export function DeviceCodeHelp() {
  return (
    <Notice tone="info">
      Device codes must first be turned on in ChatGPT's security settings, or by your workspace's admin. If you cannot
      do that, upload an auth.json or a personal access token, or run <code>cdx login</code> on a secure host.
    </Notice>
  );
}
