import type { Type } from '@nestjs/common';
import { Column } from 'typeorm';
import type { Purpose } from './secret-box';

const SEALED = Symbol('sealed');

export interface Sealed {
  property: string;
  purpose: Purpose;
}

/** An entity's one encrypted column. The mark is how a change of key finds it. */
export const SealedColumn =
  (purpose: Purpose): PropertyDecorator =>
  (prototype, property) => {
    Column('text')(prototype, property);
    Reflect.defineMetadata(SEALED, { property: String(property), purpose } satisfies Sealed, prototype);
  };

export const sealedColumnOf = (entity: Type): Sealed | undefined =>
  Reflect.getMetadata(SEALED, entity.prototype as object) as Sealed | undefined;
