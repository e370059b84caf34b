import { pluralize } from '../format';

/** An event's details as text. One that was logged by an older server may lack any of them. */
export type Details = Partial<Record<string, string>>;

/** @param host the name of the host that the event is about */
export type Sentence = (details: Details, host: string) => string;

/** A part of a sentence that is left out when its value is missing. */
export const optional = (before: string, value: string | undefined, after = ''): string =>
  value ? `${before}${value}${after}` : '';

/** The wording for a value, or `otherwise` for one that has none. */
export const wordingFor = (value: string | undefined, wordings: Record<string, string>, otherwise = ''): string =>
  new Map(Object.entries(wordings)).get(value ?? '') ?? otherwise;

export const countOf = (count: string | undefined, noun: string): string =>
  count === undefined ? `some ${noun}s` : pluralize(Number(count), noun);
