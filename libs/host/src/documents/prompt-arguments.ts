/** `$$` is a dollar sign, and `US$1` a sum. */
const DOLLARS = /\$(\$|[A-Z][A-Z\d_]*\b|(?<!\b(?:US|CA|AU|NZ|HK|[ACRS])\$)[1-9])/g;
/** What follows the first digit of a sum, as in $10, $4.50, $1,000, $2k, $3 million or $5/month. */
const REST_OF_A_SUM =
  /^(\d|[.,]\d|(k|m|bn?)\b| ?(thousand|million|billion|dollars?|usd)\b|( per | an? |\/)(hour|day|week|month|mo|year|user|seat|million)\b)/i;
const SHELL_VARIABLE = /^(HOME|PATH|PWD|OLDPWD|USER|SHELL|EDITOR|TMPDIR|LANG|CI|(CODEX|XDG|GITHUB)_\w+)$/;

export interface PromptArguments {
  /** In order, from 1. */
  positions: number[];
  takesAll: boolean;
  names: string[];
}

/** @param hint the prompt's `argument-hint`, which settles the doubtful ones */
export function argumentsOf(body: string, hint: string): PromptArguments {
  const used = new Set<string>();
  for (const { 0: whole, 1: name = '', index } of body.matchAll(DOLLARS)) {
    const rest = body.slice(index + whole.length, index + whole.length + 20);
    if (!/^\d/.test(name) || !REST_OF_A_SUM.test(rest)) used.add(name);
  }
  // Unless the hint has that many words, arguments are numbered with no gap, so a lone $5 is money too.
  const hintedCount = hint.match(/\[[^\]]*\]|<[^>]*>|\S+/g)?.filter((word) => !word.includes('=')).length ?? 0;
  const positions: number[] = [];
  for (let position = 1; position <= 9; position++)
    if (used.has(String(position)) && (position <= hintedCount || position === (positions.at(-1) ?? 0) + 1))
      positions.push(position);

  const assignedIn = (text: string, pattern: RegExp) => new Set(Array.from(text.matchAll(pattern), ([, name]) => name));
  const [hinted, setByAScript] = [assignedIn(hint, /\b(\w+)=/g), assignedIn(body, /^[ \t]*(?:export )?(\w+)=/gm)];
  const names = [...used].filter(
    (name) =>
      /^[A-Z]/.test(name) &&
      name !== 'ARGUMENTS' &&
      (hinted.has(name) || !(SHELL_VARIABLE.test(name) || setByAScript.has(name))),
  );
  return { positions, takesAll: used.has('ARGUMENTS'), names };
}

/** Codex fills in no placeholders for a skill, so the model is told what they stand for. Empty if there are none. */
export function argumentsNote(skill: string, body: string, hint: string): string {
  const { positions, takesAll, names } = argumentsOf(body, hint);
  const meanings = [
    ...(takesAll ? ['$ARGUMENTS stands for all of them'] : []),
    ...positions.map((position) => `$${position} stands for word ${position}`),
    ...names.map((name) => `$${name} stands for the value given as ${name}=…`),
  ];
  return meanings.length > 0 ? `The user's arguments follow $${skill}. Below, ${meanings.join(', and ')}.` : '';
}
