import { lazyComponent } from '../lazy';

// Recharts is as large as all the rest of the console.
export const DailyBars = lazyComponent('the chart', async () => (await import('./daily-bars')).DailyBars);
export const PercentHistory = lazyComponent(
  'the chart',
  async () => (await import('./percent-history')).PercentHistory,
);
