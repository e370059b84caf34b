import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Build } from '../config/build';
import { schemaRef } from './body-is';

type Operation = NonNullable<OpenAPIObject['paths'][string]['get']>;

/** What the build reads from the source, because types and comments do not exist at run time. */
interface SourceFacts {
  schemas: NonNullable<OpenAPIObject['components']>['schemas'];
  /** By `Controller_method`. */
  handlers: Record<string, { summary?: string; returns?: string }>;
}

const json = (schema: object) => ({ 'application/json': { schema } });

function complete(operation: Operation, path: string, facts: SourceFacts): void {
  const { summary, returns } = facts.handlers[operation.operationId ?? ''] ?? {};
  const envelope = returns && {
    type: 'object',
    required: ['status', 'data'],
    properties: { status: { const: 'ok' }, data: schemaRef(returns) },
  };
  operation.summary = summary;
  operation.responses = {
    200: envelope ? { description: 'Success', content: json(envelope) } : { description: 'Not in the envelope' },
    default: { description: 'An error', content: json(schemaRef('ErrorEnvelope')) },
  };
  if (path.startsWith('/admin')) operation.security = [{ adminToken: [] }];
  // Swagger does not see a path parameter that a custom decorator reads, or that nothing reads.
  const declared = (operation.parameters ??= []);
  for (const [, name = ''] of path.matchAll(/\{(\w+)\}/g)) {
    if (declared.some((parameter) => 'name' in parameter && parameter.name === name)) continue;
    declared.unshift({ name, in: 'path', required: true, schema: { type: 'string' } });
  }
}

function describeApi(app: INestApplication, build: Build): OpenAPIObject {
  const facts = JSON.parse(readFileSync(join(build.dir, 'openapi', 'source-facts.json'), 'utf8')) as SourceFacts;
  const base = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('Codex Fleet')
    .setVersion(build.version)
    .addApiKey({ type: 'apiKey', in: 'header', name: 'X-API-Key' }, 'hostKey')
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: undefined }, 'adminToken')
    .build();
  const document = SwaggerModule.createDocument(app, base);
  for (const [path, operations] of Object.entries(document.paths)) {
    for (const operation of Object.values(operations) as Operation[]) complete(operation, path, facts);
  }
  return {
    ...document,
    components: { ...document.components, schemas: { ...facts.schemas, ...document.components?.schemas } },
  };
}

/** A page at /docs and its OpenAPI document, which is built when it is first asked for. */
export function serveDocs(app: INestApplication, build: Build): void {
  SwaggerModule.setup('docs', app, () => describeApi(app, build), {
    raw: ['json'],
    jsonDocumentUrl: 'docs/openapi.json',
    customSiteTitle: 'Codex Fleet API',
    // By default the page would send the document's address to an outside validator.
    swaggerOptions: { validatorUrl: null },
  });
}
