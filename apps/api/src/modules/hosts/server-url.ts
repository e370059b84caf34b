import { Coerce } from '@codex-fleet/backend/dto';
import { MustBe } from '@codex-fleet/backend/fields';
import { parseBaseUrl } from '@codex-fleet/util/url';
import { applyDecorators } from '@nestjs/common';

/** Undefined for what is no base URL, or is too long to be stored. */
export const parseServerUrl = (text: string): string | undefined =>
  text.length <= 512 ? parseBaseUrl(text) : undefined;

export const IsServerUrl = (): PropertyDecorator =>
  applyDecorators(
    Coerce((value) => (typeof value === 'string' && parseServerUrl(value.trim())) || false),
    MustBe('a URL such as https://fleet.example.com:8443', Boolean, { type: String }),
  );
