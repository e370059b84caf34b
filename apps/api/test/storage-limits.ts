export const MIB = 1024 * 1024;

export const overLimit = (message: RegExp) => ({
  status: 413,
  body: { status: 'error', message: expect.stringMatching(message), details: { code: 'storage_limit' } },
});

/** Makes the calls all at once, through both servers in turn, and counts the answers by status. */
export async function race(servers, key, route, bodies) {
  const answers = await Promise.all(bodies.map((body, n) => servers[n % servers.length].withKey(key)(route, body)));
  const counts = {};
  for (const { status } of answers) counts[status] = (counts[status] ?? 0) + 1;
  return counts;
}

export const times = (length, make) => Array.from({ length }, (_, n) => make(n));
