const MAX_ANSWER_BYTES = 16 * 1024 * 1024;

interface Request {
  headers: Record<string, string>;
  /** Sent as JSON in a POST. */
  body: object;
  forceIpv4: boolean;
  /** For the whole exchange, however slowly the answer drips in. */
  timeoutMs: number;
}

/** Not `fetch`, which alone takes longer to load than the rest of a launch. Redirects are not followed. */
export async function exchange(
  url: string,
  { headers, body, forceIpv4, timeoutMs }: Request,
): Promise<{ status: number; text: string }> {
  const transport = await (url.startsWith('https:') ? import('node:https') : import('node:http'));
  const options = {
    method: 'POST',
    family: forceIpv4 ? 4 : 0,
    headers: { ...headers, 'Content-Type': 'application/json' },
    // A connection kept from before a long Codex run would be dead by the end of it.
    agent: false,
  };

  return new Promise((resolve, reject) => {
    const request = transport.request(url, options, (response) => {
      const chunks: Buffer[] = [];
      let size = 0;
      response.on('error', reject).on('data', (chunk: Buffer) => {
        chunks.push(chunk);
        size += chunk.length;
        if (size > MAX_ANSWER_BYTES) request.destroy(new Error('the answer is too large'));
      });
      response.on('end', () => resolve({ status: response.statusCode ?? 0, text: Buffer.concat(chunks).toString() }));
    });
    const timer = setTimeout(() => request.destroy(new Error(`no answer within ${timeoutMs / 1000} s`)), timeoutMs);
    request.on('error', reject).on('close', () => clearTimeout(timer));
    request.end(JSON.stringify(body));
  });
}
