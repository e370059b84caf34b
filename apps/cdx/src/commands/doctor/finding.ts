export interface Finding {
  /** A `note` does not keep cdx from working. */
  level: 'ok' | 'note' | 'problem';
  text: string;
  cure?: string;
}

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const note = (text: string, cure: string): Finding => ({ level: 'note', text, cure });
export const problem = (text: string, cure: string): Finding => ({ level: 'problem', text, cure });
