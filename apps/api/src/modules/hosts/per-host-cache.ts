/** Removed hosts are never forgotten one by one, so there is a bound. */
const MAX_HOSTS = 200_000;

/** Remembers one value for each host, for as long as all that it was made from stays the same. */
export class PerHostCache<Value> {
  private readonly known = new Map<number, { inputs: unknown[]; value: Value }>();

  get(hostId: number, inputs: unknown[], make: () => Value): Value {
    const known = this.known.get(hostId);
    if (known?.inputs.every((input, index) => input === inputs[index])) return known.value;
    if (this.known.size >= MAX_HOSTS) this.known.clear();
    const value = make();
    this.known.set(hostId, { inputs, value });
    return value;
  }
}
