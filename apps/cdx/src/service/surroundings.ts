import { networkInterfaces } from 'node:os';

const JUMP_MS = 5000;

/** Each container that starts brings an interface with a link-local address, which changes no route. */
const addresses = (): string =>
  Object.values(networkInterfaces())
    .flatMap((all = []) => all.map(({ address }) => address))
    .filter((address) => !/^(fe80:|169\.254\.)/.test(address))
    .sort()
    .join();

function addressesOrNone(): string {
  try {
    return addresses();
  } catch {
    // Some sandboxes do not tell.
    return '';
  }
}

/** Notices sleep, a clock that is set, and another network. */
export class Surroundings {
  private seenAt = Date.now();
  private seenAddresses = addressesOrNone();

  constructor(private readonly everyMs: number) {}

  /** What has happened since the last call, which was `everyMs` ago, if anything. */
  change(): string | undefined {
    const { seenAt, seenAddresses } = this;
    [this.seenAt, this.seenAddresses] = [Date.now(), addressesOrNone()];
    if (Math.abs(this.seenAt - seenAt - this.everyMs) > JUMP_MS) return 'The machine has slept, or its clock was set';
    return this.seenAddresses === seenAddresses ? undefined : 'The network has changed';
  }
}
