import { z } from 'zod';
import { AddressRanges } from '../common/addresses';
import { parseBaseUrl } from '../common/base-url';
import { FLAG_WORDS } from '../common/flag-words';

/** A variable that `parse` reads. The message never repeats the value, which may be a secret. */
export const variable = <Value>(expected: string, parse: (text: string) => Value | undefined) =>
  z.string().transform((text, context) => {
    const value = parse(text);
    if (value !== undefined) return value;
    context.addIssue(`must be ${expected}`);
    return z.NEVER;
  });

export const matching = (expected: string, pattern: RegExp) => variable(expected, (text) => pattern.exec(text)?.[0]);

export const secret = matching('16 to 512 ASCII characters with no spaces', /^[!-~]{16,512}$/);

export const oneOf = <const Name extends string>(...names: Name[]) =>
  variable(`one of ${names.join(', ')}`, (text) => names.find((name) => name === text.toLowerCase()));

export const integer = (min: number, max: number) =>
  variable(`a whole number from ${min} to ${max}`, (text) =>
    /^-?\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
  );

export const amount = (max: number) =>
  variable(`a number from 0 to ${max}`, (text) =>
    /^\d*\.?\d+(e-?\d+)?$/i.test(text) && Number(text) <= max ? Number(text) : undefined,
  );

export const seconds = amount(120).refine((value) => value > 0, 'must be above 0');

/** Zero or less turns the limit off. */
export const limit = integer(-1_000_000_000, 1_000_000_000);

export const retentionDays = integer(0, 36_500).refine((days) => days === 0 || days >= 8, 'must be 0, or at least 8');

export const flag = variable('1 or 0', (text) => FLAG_WORDS.get(text.toLowerCase()));

export const url = variable('an http:// or https:// URL with no user name or password', (text) =>
  /^https?:\/\/[^@/]+(\/|$)/i.test(text) && URL.canParse(text) ? text : undefined,
);

export const origins = variable('a comma list of origins such as https://app.example.com', (text) => {
  const urls = text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(parseBaseUrl);
  return urls.every((each) => each !== undefined) ? urls.map((each) => new URL(each).origin) : undefined;
});

export const addressRanges = variable('a comma list of IP addresses or CIDRs', (text) => AddressRanges.parse(text));
