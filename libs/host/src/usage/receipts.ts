import { USAGE_LABEL } from '@codex-fleet/contracts';
import { StateFile } from '../machine/state-file';

const KEPT = 4;

/** The latest usage that the fleet has acknowledged. If it no longer knows one of these ids, it has lost usage. */
export class Receipts {
  private readonly file: StateFile;

  constructor(codexHome: string) {
    this.file = new StateFile(codexHome, 'receipts');
  }

  /** Undefined if there are none, or if nothing shows that the fleet has what was sent so far. */
  latest(): string[] | undefined {
    const ids = this.read();
    return ids?.length ? ids : undefined;
  }

  /** Also true for the state of a cdx that kept no receipts. */
  needResend(): boolean {
    return this.read() === undefined;
  }

  add(ids: string[]): void {
    const known = this.read();
    if (known) this.file.write({ ids: [...new Set([...known, ...ids])].slice(-KEPT) });
  }

  noteLoss(): void {
    this.file.write({});
  }

  reset(): void {
    this.file.write({ ids: [] });
  }

  private read(): string[] | undefined {
    const { ids } = this.file.read();
    return Array.isArray(ids)
      ? ids.filter((id): id is string => typeof id === 'string' && USAGE_LABEL.test(id)).slice(-KEPT)
      : undefined;
  }
}
