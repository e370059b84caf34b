import { schemaRef } from '@codex-fleet/backend/body-is';
import { Coerce } from '@codex-fleet/backend/dto';
import { IsClamped, IsLine, MustBe, Optional, trimmed } from '@codex-fleet/backend/fields';
import type { PageQuery, SuccessResponse } from '@codex-fleet/contracts/gateway';
import { applyDecorators, HttpCode, Param, Post } from '@nestjs/common';
import { invalid } from './gateway-error';

export const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
export const SUCCESS: SuccessResponse = { success: true };
export const MAX_PAGE = 100;
const MAX_LIST = 100;
const MAX_PATH_LENGTH = 4096;

export function threadIdOf(value: unknown): string {
  if (typeof value !== 'string' || !UUID.test(value)) throw invalid('Invalid thread ID');
  return value.toLowerCase();
}

export const ThreadId = (): ParameterDecorator => Param('thread_id', { transform: threadIdOf });

/** A POST that answers 200, where Nest would say 201. */
export const Action = (path?: string): MethodDecorator => applyDecorators(Post(path), HttpCode(200));

/** One of Codex's own names, whose case matters. */
export const IsNamed = (names: readonly string[]): PropertyDecorator =>
  MustBe(`one of ${names.join(', ')}`, (value) => names.some((name) => name === value), {
    type: String,
    enum: [...names],
  });

/** Kept exactly, since a folder's name may end in a space. */
export const IsPath = (): PropertyDecorator => IsLine(MAX_PATH_LENGTH, (value) => (value === '' ? undefined : value));

export const isPathList = (value: unknown): value is string[] =>
  Array.isArray(value) && value.length <= MAX_LIST && value.every((path) => typeof path === 'string');

export const IsPathList = (): PropertyDecorator =>
  MustBe(`a list of at most ${MAX_LIST} paths`, isPathList, { type: [String] });

/** A list in the field `name`, each entry of which `read` builds and validates. */
export function IsListOf(
  contract: string,
  read: (entry: unknown, path: string) => object,
  name: string,
): PropertyDecorator {
  const fits = (value: unknown): value is unknown[] =>
    Array.isArray(value) && value.length > 0 && value.length <= MAX_LIST;
  return applyDecorators(
    Coerce((value) => (fits(value) ? value.map((entry, index) => read(entry, `${name}[${index}]`)) : value)),
    MustBe(`a list of 1 to ${MAX_LIST} entries`, fits, { type: 'array', items: schemaRef(contract) }),
  );
}

/** In a query: separated by commas, or repeated. */
export const IsCommaList = (names?: readonly string[]): PropertyDecorator =>
  applyDecorators(
    Coerce((value) =>
      [value].flat().flatMap((text) =>
        String(text)
          .split(',')
          .flatMap((each) => trimmed(each) ?? []),
      ),
    ),
    MustBe(
      names ? `a comma list of ${names.join(', ')}` : 'a comma list',
      (value) => Array.isArray(value) && value.every((each) => names?.includes(String(each)) ?? true),
      { type: String },
    ),
  );

export class PageDto implements PageQuery {
  @Optional() @IsClamped(1, MAX_PAGE) limit = MAX_PAGE;
  @Optional() @IsLine(4096) cursor?: string;
}

export class FolderDto {
  @Optional() @IsPath() cwd?: string;
}
