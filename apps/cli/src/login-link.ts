import { mintLoginLink } from '@codex-fleet/api/admin-access';

export function loginLink(): void {
  const { url, minutes } = mintLoginLink(process.env);
  console.log(url);
  console.error(`The link works once, within ${minutes} minutes.`);
}
