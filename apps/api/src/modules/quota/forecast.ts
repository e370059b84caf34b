import { nameOfWindow, type WindowForecast } from '@codex-fleet/contracts';
import { SECOND, wireTime } from '@codex-fleet/util/time';
import { startOf, type Window } from './reading';

/** Before this much of a window has passed, one busy minute would set its whole pace. */
const MIN_ELAPSED = 0.02;

/** Carries the window's average pace, up to the time of the reading, on to its reset. */
export function forecast(window: Window, readAt: number, now: number): WindowForecast {
  const known = {
    name: nameOfWindow(window.seconds),
    limit_seconds: window.seconds,
    projected_percent: null,
    runs_out_at: null,
  };
  if (window.resetsAt <= now) return { ...known, used_percent: 0, resets_at: null };

  const current = { ...known, used_percent: window.usedPercent, resets_at: wireTime(window.resetsAt) };
  if (window.usedPercent >= 100) return { ...current, projected_percent: 100, runs_out_at: wireTime(readAt) };
  const elapsed = readAt - startOf(window);
  const fraction = elapsed / (window.seconds * SECOND);
  if (fraction < MIN_ELAPSED) return current;

  const projected = window.usedPercent / fraction;
  const runsOutAt = projected > 100 ? startOf(window) + (elapsed * 100) / window.usedPercent : null;
  return { ...current, projected_percent: Math.round(projected), runs_out_at: wireTime(runsOutAt) };
}
