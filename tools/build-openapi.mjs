import { writeOpenApiFacts } from './lib/openapi-facts.mjs';

const app = process.argv[2];
if (app !== 'api' && app !== 'gateway') throw new Error('Usage: build-openapi.mjs api|gateway');

writeOpenApiFacts(app);
