/** How a command says what it is doing. `total` is left out where a task cannot be counted. */
export type Progress = (task: string, done?: number, total?: number) => void;
