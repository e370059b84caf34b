/** Trouble with an outside service. The message is fit to show: it quotes no URL, header or body. */
export class OutsideError extends Error {
  /** @param retryAfterMs how long the service asked to be left alone */
  constructor(
    message: string,
    readonly retryAfterMs = 0,
    readonly status?: number,
    /** The system's name for a failure of the network. */
    readonly code?: string,
  ) {
    super(message);
  }
}
