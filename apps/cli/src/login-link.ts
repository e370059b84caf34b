import { mintLoginLink } from '@codex-fleet/api/light';

export function loginLink(): void {
  const { url, minutes } = mintLoginLink(process.env);
  console.log(url);
  console.error(`The link works once, within ${minutes} minutes.`);
}
