import { Teardown } from '@codex-fleet/testing';
import { apiBreaks } from '../../src/api-breaks';
import { Gateway } from '../../src/gateway';
import { releasedFile, releases } from '../../src/released';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterAll(teardown.run);

let urls;
beforeAll(async () => {
  const scene = await Scene.start(teardown);
  urls = { server: scene.fleet.url, gateway: (await Gateway.start(scene.machine())).url };
});

describe.each(releases())('every route and field of %s', (version) => {
  it.each(['server', 'gateway'])('is still offered by the %s', async (name) => {
    const released = JSON.parse(releasedFile(version, `${name}.openapi.json`));
    const present = await (await fetch(`${urls[name]}/docs/openapi.json`)).json();
    expect(Object.keys(released.paths).length).toBeGreaterThan(30);
    expect(apiBreaks(released, present)).toEqual([]);
  });
});
