/** Runs one piece of work at a time, in the order given. One that fails does not hold up the next. */
export class InOrder {
  private last: Promise<unknown> = Promise.resolve();

  run<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(work);
    this.last = result.catch(() => undefined);
    return result;
  }
}
