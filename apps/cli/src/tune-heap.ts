import { setFlagsFromString } from 'node:v8';

/** Set here, so that they hold however the server is started. */
export function tuneHeap(): void {
  // On a machine with much memory, V8 lets garbage grow to three times what is in use.
  setFlagsFromString('--heap-growing-percent=50');
  // After a burst of slow requests, it would put parts of every later one in the old heap, where they keep the rest alive.
  setFlagsFromString('--no-allocation-site-pretenuring');
}
