/**
 * Remembers a database read for a moment. A writer calls `forget`, so its own server sees a change
 * at once, and other servers within `lifetimeMs`.
 */
export class Cached<Value> {
  private entry?: { value: Promise<Value>; expiresAt: number };

  constructor(
    private readonly lifetimeMs: number,
    private readonly load: () => Promise<Value>,
  ) {}

  get(): Promise<Value> {
    const now = performance.now();
    if (!this.entry || now >= this.entry.expiresAt) {
      this.entry = { value: this.load(), expiresAt: now + this.lifetimeMs };
      this.entry.value.catch(() => this.forget());
    }
    return this.entry.value;
  }

  forget(): void {
    this.entry = undefined;
  }
}
