import { isJsonObject } from '@codex-fleet/util/json';
import type { ArgumentMetadata, PipeTransform, Type } from '@nestjs/common';
import { getMetadataStorage, IS_OPTIONAL, type MetadataStorage, validateSync } from 'class-validator';
import { invalidField, ValidationFailed } from './api-error';

type Coercion = (value: unknown) => unknown;
export type Check = (value: unknown) => boolean;

/** The name of a rule whose one constraint is its `Check`. */
export const MUST_BE = 'mustBe';
const COERCION = Symbol('coercion');
const ALIASES = Symbol('aliases');

/** Converts a field's value before it is validated. What cannot be converted is returned as it came. */
export const Coerce = (coercion: Coercion): PropertyDecorator => Reflect.metadata(COERCION, coercion);

/** Other names that a field may arrive under. */
export const Aliases = (...names: string[]): PropertyDecorator => Reflect.metadata(ALIASES, names);

interface Field {
  name: string;
  sources: string[];
  coercion?: Coercion;
  /** True only if class-validator would find nothing wrong, which it takes far longer to say. */
  isSurelyValid: (value: unknown) => boolean;
}

type Rule = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

function quickCheckOf(rules: Rule[]): Field['isSurelyValid'] {
  const others = rules.filter(({ name }) => name !== IS_OPTIONAL);
  const isOptional = others.length < rules.length;
  const checks = others.map((rule) => (rule.name === MUST_BE ? (rule.constraints[0] as Check) : () => false));
  return (value) => (isOptional && (value === undefined || value === null)) || checks.every((check) => check(value));
}

const fieldsByDto = new Map<Type, Field[]>();

function fieldsOf(Dto: Type): Field[] {
  let fields = fieldsByDto.get(Dto);
  if (!fields) {
    const rules = getMetadataStorage().getTargetValidationMetadatas(Dto, '', false, false);
    const prototype = Dto.prototype as object;
    fields = [...new Set(rules.map((rule) => rule.propertyName))].map((name) => ({
      name,
      sources: [name, ...((Reflect.getMetadata(ALIASES, prototype, name) ?? []) as string[])],
      coercion: Reflect.getMetadata(COERCION, prototype, name) as Coercion | undefined,
      isSurelyValid: quickCheckOf(rules.filter((rule) => rule.propertyName === name)),
    }));
    fieldsByDto.set(Dto, fields);
  }
  return fields;
}

/**
 * Builds a DTO from the fields it declares, and validates it. Null counts as absent. Nested values are
 * taken as they are, where Nest's ValidationPipe would copy them and drop keys such as `constructor`.
 * @param path where the input sits in the request, if it is not the whole body
 */
export function toDto<Dto extends object>(Dto: Type<Dto>, input: unknown, path?: string): Dto {
  if (!isJsonObject(input)) throw invalidField(path ?? 'body', 'must be a JSON object');
  const dto = new Dto();
  let isValid = true;
  for (const { name, sources, coercion, isSurelyValid } of fieldsOf(Dto)) {
    const given = sources.map((source) => input[source]).find((value) => value !== undefined && value !== null);
    const value = given !== undefined && coercion ? coercion(given) : given;
    if (value !== undefined) Reflect.set(dto, name, value);
    isValid &&= isSurelyValid(Reflect.get(dto, name));
  }

  const errors = isValid ? [] : validateSync(dto, { stopAtFirstError: true });
  if (errors.length === 0) return dto;
  const prefix = path ? `${path}.` : '';
  throw new ValidationFailed(
    Object.fromEntries(
      errors.map(({ property, constraints = {} }) => [
        prefix + property,
        Object.values(constraints).map((message) => prefix + message),
      ]),
    ),
  );
}

/** Applies `toDto` to each `@Body()` and `@Query()` that is typed with a class. */
export class DtoPipe implements PipeTransform {
  transform(value: unknown, { type, metatype }: ArgumentMetadata): unknown {
    const isDto = (type === 'body' || type === 'query') && metatype !== undefined && metatype !== Object;
    return isDto ? toDto(metatype, value) : value;
  }
}
