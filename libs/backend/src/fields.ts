import { bareVersion, isCodexVersion } from '@codex-fleet/codex';
import { parseInstant } from '@codex-fleet/util/instant';
import { SHA256_HEX } from '@codex-fleet/util/sha256';
import { applyDecorators } from '@nestjs/common';
import { ApiProperty, ApiPropertyOptional, type ApiPropertyOptions } from '@nestjs/swagger';
import { IsOptional, ValidateBy } from 'class-validator';
import { Coerce } from './dto';
import { FLAG_WORDS } from './variable-kinds';

/** One rule with one message, which completes "<field> must be …". It is also the field's OpenAPI description. */
export const MustBe = (
  expected: string,
  accepts: (value: unknown) => boolean,
  schema: ApiPropertyOptions = {},
): PropertyDecorator =>
  applyDecorators(
    ApiProperty({ description: `Must be ${expected}.`, ...schema }),
    ValidateBy({
      name: 'mustBe',
      validator: {
        validate: accepts,
        defaultMessage: (field) =>
          `$property ${field?.value === undefined ? 'is required and ' : ''}must be ${expected}`,
      },
    }),
  );

/** The caller may leave it out. The property's initial value, if it has one, then stands. */
export const Optional = (): PropertyDecorator => applyDecorators(IsOptional(), ApiPropertyOptional());

/** Trims text, and takes blank text for absent. */
export const trimmed = (value: unknown): unknown => (typeof value === 'string' ? value.trim() || undefined : value);

export const IsMatching = (expected: string, pattern: RegExp, coercion = trimmed): PropertyDecorator =>
  applyDecorators(
    Coerce(coercion),
    MustBe(expected, (value) => typeof value === 'string' && pattern.test(value), { type: String }),
  );

export const IsLine = (maxLength: number, coercion = trimmed): PropertyDecorator =>
  IsMatching(
    `one line of text, at most ${maxLength} characters long`,
    new RegExp(`^[^\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}]{1,${maxLength}}$`, 'u'),
    coercion,
  );

const lowerCased = (value: unknown): unknown => trimmed(typeof value === 'string' ? value.toLowerCase() : value);

/** Any text, kept exactly. Its length is counted in characters, as people count them, not in bytes. */
export const IsText = (maxLength: number): PropertyDecorator => {
  const fits = (text: string) =>
    text.length <= maxLength || (text.length <= 2 * maxLength && Array.from(text).length <= maxLength);
  // Half a surrogate pair has no UTF-8 form, so it could not be stored or hashed as it came.
  const accepts = (value: unknown) => typeof value === 'string' && fits(value) && !/\p{Cs}/u.test(value);
  return MustBe(`Unicode text of at most ${maxLength} characters`, accepts, { type: String });
};

export const IsOneOf = (names: readonly string[]): PropertyDecorator =>
  applyDecorators(
    Coerce(lowerCased),
    MustBe(`one of ${names.join(', ')}`, (value) => names.some((name) => name === value), {
      type: String,
      enum: [...names],
    }),
  );

export const IsVersionOr = (word: string): PropertyDecorator =>
  applyDecorators(
    Coerce((value) => (typeof value === 'string' ? lowerCased(bareVersion(value)) : value)),
    MustBe(`${word}, or a version such as 0.72.0`, (value) => value === word || isCodexVersion(value), {
      type: String,
    }),
  );

export const IsDay = (): PropertyDecorator =>
  applyDecorators(
    Coerce(trimmed),
    MustBe(
      'a UTC day such as 2025-01-02',
      (value) => typeof value === 'string' && parseInstant(`${value}T00:00:00Z`) !== undefined,
      { type: String },
    ),
  );

export const IsSha256 = (): PropertyDecorator => IsMatching('64 hexadecimal characters', SHA256_HEX, lowerCased);

export const toFlag = (value: unknown): unknown =>
  typeof value === 'string' || typeof value === 'number'
    ? (FLAG_WORDS.get(String(value).trim().toLowerCase()) ?? value)
    : value;

export const IsFlag = (): PropertyDecorator =>
  applyDecorators(
    Coerce(toFlag),
    MustBe('true or false', (value) => typeof value === 'boolean', { type: Boolean }),
  );

/** Also reads digits in text, grouped or not: `10,000`, `10_000`, `10 000`. A decimal comma, as in `1,5`, is not a group. */
export function toInteger(value: unknown): unknown {
  const text = trimmed(value);
  return typeof text === 'string' && /^-?(\d+|\d{1,3}([,_ ]\d{2,3}){0,5}[,_ ]\d{3})$/.test(text)
    ? Number(text.replace(/[,_ ]/g, ''))
    : text;
}

export const IsInteger = (min: number, max = Number.MAX_SAFE_INTEGER): PropertyDecorator =>
  applyDecorators(
    Coerce(toInteger),
    MustBe(
      `a whole number from ${min} ${max === Number.MAX_SAFE_INTEGER ? 'up' : `to ${max}`}`,
      (value) => Number.isInteger(value) && Number(value) >= min && Number(value) <= max,
      { type: 'integer' },
    ),
  );

/** A whole number that is moved into the range rather than refused. */
export const IsClamped = (min: number, max: number): PropertyDecorator =>
  applyDecorators(
    Coerce((value) => {
      const number = toInteger(value);
      return typeof number === 'number' ? Math.min(max, Math.max(min, number)) : number;
    }),
    MustBe('a whole number', Number.isInteger, {
      type: 'integer',
      description: `Is moved into the range ${min} to ${max}.`,
    }),
  );
