const unquoted = (text: string): string =>
  /^"(.*)"$/.exec(text)?.[1]?.replace(/\\(["\\])/g, '$1') ?? /^'(.*)'$/.exec(text)?.[1]?.replaceAll("''", "'") ?? text;

/**
 * One value from a prompt's front matter. Not a YAML parser, which would refuse
 * the usual `argument-hint: [file] [line]`.
 */
export function frontMatterValue(prompt: string, key: string): string | undefined {
  const [opening, ...rest] = prompt.trimStart().split(/\r\n|\r|\n/, 200);
  const closing = rest.findIndex((line) => line.trimEnd() === '---');
  if (opening?.trimEnd() !== '---' || closing < 0) return undefined;

  const lines = rest.slice(0, closing);
  const start = lines.findIndex((line) => line.toLowerCase().startsWith(`${key}:`));
  if (start < 0) return undefined;
  const end = lines.findIndex((line, index) => index > start && /^\S/.test(line));
  const [first = '', ...continued] = lines.slice(start, end < 0 ? undefined : end);
  const parts = [
    first
      .slice(key.length + 1)
      .trim()
      .replace(/^[>|][+-]?$/, ''),
    ...continued.map((line) => line.trim()),
  ];
  return unquoted(parts.filter(Boolean).join(' ')) || undefined;
}

/** With plain line ends. Text between two rules is front matter only if it is all keys, so that none of a prompt is lost. */
export function withoutFrontMatter(prompt: string): string {
  const text = prompt.replace(/\r\n?/g, '\n');
  const [block, inside = ''] = /^\s*---[ \t]*\n([^]*?)(?<=\n)---[ \t]*(?:\n|$)/.exec(text) ?? [];
  const isKeys =
    inside.split('\n').every((line) => /^(?:[a-z][\w-]*:(?:\s|$)|[\s#]|- |$)/.test(line)) && /^[a-z]/m.test(inside);
  return block && isKeys ? text.slice(block.length) : text;
}
