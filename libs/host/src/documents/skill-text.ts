import { frontMatterValue, withoutFrontMatter } from '@codex-fleet/contracts';
import { argumentsNote } from './prompt-arguments';

/** Raise it when `skillText` changes, so that hosts write their skills again. */
export const SKILL_FORMAT = 2;
const MAX_NAME = 64;
const MAX_DESCRIPTION = 1000;

/** A slash command runs when it is asked for, so the model is not told of it otherwise. */
export const SKILL_POLICY = 'policy:\n  allow_implicit_invocation: false\n';

/** Only letters, digits, dashes and underscores, so it is one folder and one word after a `$`. May be empty. */
export const skillNameOf = (filename: string): string =>
  filename
    .replace(/\.md$/i, '')
    .toLowerCase()
    .replace(/[^\w]+/g, '-')
    .slice(0, MAX_NAME)
    .replace(/^-|-$/g, '');

export function skillText(name: string, prompt: string, label: string | undefined): string {
  const description = (label ?? frontMatterValue(prompt, 'description') ?? `The ${name} command`).replace(
    /[\s\p{Cc}]+/gu,
    ' ',
  );
  const body = withoutFrontMatter(prompt).trim();
  const note = argumentsNote(name, body, frontMatterValue(prompt, 'argument-hint') ?? '');
  // A JSON string is a YAML string.
  const head = [
    `name: ${JSON.stringify(name)}`,
    `description: ${JSON.stringify(Array.from(description).slice(0, MAX_DESCRIPTION).join(''))}`,
  ];
  return ['---', ...head, '---', '', ...(note ? [note, ''] : []), body, ''].join('\n');
}
