export interface MemoryQuery {
  /** The project's folder. The first of `WORKSPACE_ROOTS` by default. */
  cwd?: string;
}

export interface MemoryFactRequest extends MemoryQuery {
  fact: string;
}

export interface MemoryResponse {
  /** The bullet points of the project's `.codex/memory.md`. */
  facts: string[];
}

const OPENING = '\n\n<memory>\n';

/** What goes after a user's message. */
export const memoryBlock = (facts: string[]): string =>
  `${OPENING}${facts.map((fact) => `- ${fact}\n`).join('')}</memory>`;

/** The message as the user wrote it. Codex may have trimmed the text, or cut it short. */
export const withoutMemory = (text: string): string =>
  text.replace(/(^|\n\n)<memory>(\n- [^\n]*)+(\n<\/memory>)?$/, '');
