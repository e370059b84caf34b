/** A placeholder for each value, as in `IN (?, ?)`. */
export const marksFor = (values: readonly unknown[]): string => values.map(() => '?').join(', ');
