import { execFileSync } from 'node:child_process';

export const quantile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length * share)] ?? NaN;

export const median = (values: number[]): number => quantile(values, 0.5);

/** A process's resident memory. */
export const megabytesOf = (pid: number | null | undefined): number =>
  Math.round((Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' })) * 1024) / 1e6);
