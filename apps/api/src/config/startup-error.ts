/** Something the operator must put right. The message says what and how, and is shown without a stack. */
export class StartupError extends Error {}
