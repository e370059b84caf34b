export type * from './admin';
export type * from './auth';
export * from './envelope';
export type * from './hosts';
export type * from './releases';
export * from './usage';
