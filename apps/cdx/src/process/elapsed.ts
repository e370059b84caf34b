/** Since cdx started, on a clock that never jumps. The global `performance` takes a launch a millisecond to load. */
export const elapsedMs = (): number => process.uptime() * 1000;
