import { isJsonObject } from '@codex-fleet/util/json';
import type { ArgumentMetadata, PipeTransform, Type } from '@nestjs/common';
import { getMetadataStorage, validateSync } from 'class-validator';
import { invalidField, ValidationFailed } from './api-error';

type Coercion = (value: unknown) => unknown;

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
  for (const { name, sources, coercion } of fieldsOf(Dto)) {
    const given = sources.map((source) => input[source]).find((value) => value !== undefined && value !== null);
    const value = given !== undefined && coercion ? coercion(given) : given;
    if (value !== undefined) Reflect.set(dto, name, value);
  }

  const errors = validateSync(dto, { stopAtFirstError: true });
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
