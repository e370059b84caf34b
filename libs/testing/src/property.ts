/** fast-check's settings for every property test: quick, and the same cases on every run. */
export const PROPERTY_RUN = { seed: 8488, numRuns: 300 };
