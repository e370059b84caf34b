import type { Request, Response } from 'express';

/** Ordinary requests are smaller than this, so a flood of large ones never shuts them out. */
const ALLOWANCE = 64 * 1024;
const BUDGET = 64 * 1024 * 1024;

/** Bodies are read before anyone is known, so what all of them hold together needs a bound. */
export class BodyBudget {
  private held = 0;

  /** Counts a body as it arrives, until it is answered, and calls `refuse` once if there is no room. */
  watch(request: Request, response: Response, inflatesTo: number, refuse: () => void): void {
    const isCompressed = (request.headers['content-encoding'] ?? 'identity') !== 'identity';
    const isChunked = request.headers['transfer-encoding'] !== undefined;
    if (!isCompressed && !isChunked && Number(request.headers['content-length'] ?? 0) <= ALLOWANCE) return;
    let [received, charged] = [0, 0];
    const onData = (chunk: Buffer) => {
      received += chunk.length;
      const extra = Math.max(0, (isCompressed ? inflatesTo : received) - ALLOWANCE) - charged;
      if (this.held + extra > BUDGET) {
        request.off('data', onData);
        refuse();
      } else {
        this.held += extra;
        charged += extra;
      }
    };
    request.on('data', onData);
    response.once('close', () => {
      request.off('data', onData);
      this.held -= charged;
    });
  }
}
