export * from './generated';
export * from './snake-keys';
