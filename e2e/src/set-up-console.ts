import { Teardown } from '@codex-fleet/testing';
import type { Page } from 'playwright-core';
import { AdminConsole } from './admin-console';
import type { Fleet } from './fleet';
import { Scene } from './scene';

declare const beforeEach: (hook: () => Promise<void>) => void;
declare const afterEach: typeof beforeEach;

interface Started {
  scene: Scene;
  fleet: Fleet;
  admin: AdminConsole;
  page: Page;
}

interface Options {
  signedIn?: boolean;
  /** The server's variables and flags. */
  env?: object;
  flags?: string[];
}

/** Gives each test of a spec a server and a browser of its own. The teardown that it returns runs after each. */
export function setUpConsole(
  receive: (started: Started) => void,
  { signedIn = true, env, flags = [] }: Options = {},
): Teardown {
  const teardown = new Teardown();
  afterEach(teardown.run);
  beforeEach(async () => {
    const scene = await Scene.start(teardown, env, ...flags);
    const admin = await AdminConsole.launch(teardown, scene.fleet);
    if (signedIn) await admin.signIn();
    receive({ scene, fleet: scene.fleet, admin, page: admin.page });
  });
  return teardown;
}
