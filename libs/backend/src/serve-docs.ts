import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { schemaRef } from './body-is';
import type { Build } from './build';

type Operation = NonNullable<OpenAPIObject['paths'][string]['get']>;

/** What the build reads from the source, because types and comments do not exist at run time. */
interface SourceFacts {
  schemas: NonNullable<OpenAPIObject['components']>['schemas'];
  /** By `Controller_method`. */
  handlers: Record<string, { summary?: string; returns?: string; status?: number }>;
}

/** What differs between the server's document and the gateway's. */
export interface ApiDescription {
  title: string;
  /** The file in `dist` that holds its `SourceFacts`. */
  facts: string;
  securitySchemes: NonNullable<OpenAPIObject['components']>['securitySchemes'];
  securityOf: (path: string) => string | undefined;
  /** The schema of a successful answer, from that of what its handler returns. */
  answer: (returned: object) => object;
  /** The name of an error's contract. */
  errorOf: (path: string) => string;
}

const json = (schema: object) => ({ 'application/json': { schema } });

function complete(operation: Operation, path: string, facts: SourceFacts, api: ApiDescription): void {
  const { summary, returns, status = 200 } = facts.handlers[operation.operationId ?? ''] ?? {};
  operation.summary = summary;
  operation.responses = {
    [status]: { description: 'Success', content: returns ? json(api.answer(schemaRef(returns))) : undefined },
    default: { description: 'An error', content: json(schemaRef(api.errorOf(path))) },
  };
  const scheme = api.securityOf(path);
  if (scheme) operation.security = [{ [scheme]: [] }];
  // Swagger does not see a path parameter that a custom decorator reads, or that nothing reads.
  const declared = (operation.parameters ??= []);
  for (const [, name = ''] of path.matchAll(/\{(\w+)\}/g)) {
    if (declared.some((parameter) => 'name' in parameter && parameter.name === name)) continue;
    declared.unshift({ name, in: 'path', required: true, schema: { type: 'string' } });
  }
}

function describeApi(app: INestApplication, build: Build, api: ApiDescription): OpenAPIObject {
  const facts = JSON.parse(readFileSync(join(build.dir, api.facts), 'utf8')) as SourceFacts;
  const base = new DocumentBuilder().setOpenAPIVersion('3.1.0').setTitle(api.title).setVersion(build.version).build();
  const document = SwaggerModule.createDocument(app, base);
  for (const [path, operations] of Object.entries(document.paths)) {
    for (const operation of Object.values(operations) as Operation[]) complete(operation, path, facts, api);
  }
  return {
    ...document,
    components: {
      securitySchemes: api.securitySchemes,
      schemas: { ...facts.schemas, ...document.components?.schemas },
    },
  };
}

/** A page at /docs and its OpenAPI document, which is built when it is first asked for. */
export function serveDocs(app: INestApplication, build: Build, api: ApiDescription): void {
  SwaggerModule.setup('docs', app, () => describeApi(app, build, api), {
    raw: ['json'],
    jsonDocumentUrl: 'docs/openapi.json',
    customSiteTitle: `${api.title} API`,
    // By default the page would send the document's address to an outside validator.
    swaggerOptions: { validatorUrl: null },
  });
}
