import { applyDecorators } from '@nestjs/common';
import { ValidateBy } from 'class-validator';
import { SHA256_HEX } from '../common/sha256';
import { Coerce } from './dto';

/** One rule with one message, which completes "<field> must be …". */
export const MustBe = (expected: string, accepts: (value: unknown) => boolean): PropertyDecorator =>
  ValidateBy({
    name: 'mustBe',
    validator: {
      validate: accepts,
      defaultMessage: (field) => `$property ${field?.value === undefined ? 'is required and ' : ''}must be ${expected}`,
    },
  });

/** Trims text, and takes blank text for absent. */
export const trimmed = (value: unknown): unknown => (typeof value === 'string' ? value.trim() || undefined : value);

export const IsMatching = (expected: string, pattern: RegExp, coercion = trimmed): PropertyDecorator =>
  applyDecorators(
    Coerce(coercion),
    MustBe(expected, (value) => typeof value === 'string' && pattern.test(value)),
  );

export const IsLine = (maxLength: number, coercion = trimmed): PropertyDecorator =>
  IsMatching(
    `one line of text, at most ${maxLength} characters long`,
    new RegExp(`^[^\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}]{1,${maxLength}}$`, 'u'),
    coercion,
  );

export const IsSha256 = (): PropertyDecorator =>
  IsMatching('64 hexadecimal characters', SHA256_HEX, (value) =>
    trimmed(typeof value === 'string' ? value.toLowerCase() : value),
  );

const FLAG_WORDS = new Map([
  ...['1', 'true', 'yes', 'on'].map((word) => [word, true] as const),
  ...['0', 'false', 'no', 'off'].map((word) => [word, false] as const),
]);

export const toFlag = (value: unknown): unknown =>
  typeof value === 'string' || typeof value === 'number'
    ? (FLAG_WORDS.get(String(value).trim().toLowerCase()) ?? value)
    : value;

export const IsFlag = (): PropertyDecorator =>
  applyDecorators(
    Coerce(toFlag),
    MustBe('true or false', (value) => typeof value === 'boolean'),
  );

/** Also reads digits in text, grouped or not: `10,000`, `10_000`, `10 000`. */
function toInteger(value: unknown): unknown {
  const text = trimmed(value);
  return typeof text === 'string' && /^-?\d[\d,_ ]*$/.test(text) ? Number(text.replace(/[,_ ]/g, '')) : text;
}

export const IsInteger = (min: number, max = Number.MAX_SAFE_INTEGER): PropertyDecorator =>
  applyDecorators(
    Coerce(toInteger),
    MustBe(
      `a whole number from ${min} ${max === Number.MAX_SAFE_INTEGER ? 'up' : `to ${max}`}`,
      (value) => Number.isInteger(value) && Number(value) >= min && Number(value) <= max,
    ),
  );

/** A whole number that is moved into the range rather than refused. */
export const IsClamped = (min: number, max: number): PropertyDecorator =>
  applyDecorators(
    Coerce((value) => {
      const number = toInteger(value);
      return typeof number === 'number' ? Math.min(max, Math.max(min, number)) : number;
    }),
    MustBe('a whole number', Number.isInteger),
  );
