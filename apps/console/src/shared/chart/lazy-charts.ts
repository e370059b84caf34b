import { lazily } from '../lazy';

// Recharts is as large as all the rest of the console.
export const DailyBars = lazily('the chart', async () => (await import('./daily-bars')).DailyBars);
export const PercentHistory = lazily('the chart', async () => (await import('./percent-history')).PercentHistory);
