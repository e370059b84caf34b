import 'reflect-metadata';
import { MaxLength } from 'class-validator';
import { toDto } from './dto';
import { IsInteger, IsLine, Optional } from './fields';

class Sample {
  @IsLine(10) @MaxLength(3) name;
  @Optional() @IsInteger(1, 5) size;
}

class Plain {
  @IsInteger(1, 5) size;
}

it('takes what every rule accepts', () => {
  expect(toDto(Sample, { name: ' abc ', size: '2' })).toEqual({ name: 'abc', size: 2 });
  expect(toDto(Sample, { name: 'abc', size: null })).toEqual({ name: 'abc' });
});

it.each([
  ["one of class-validator's own rules", Sample, { name: 'abcd' }],
  ['an optional field', Sample, { name: 'abc', size: 6 }],
  ['a missing field', Plain, {}],
  ['a value out of range', Plain, { size: 0 }],
])('refuses for %s', (_name, Dto, input) => {
  expect(() => toDto(Dto, input)).toThrow('Validation failed');
});
