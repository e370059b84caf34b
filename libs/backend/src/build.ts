/** What `npm run build` made. */
export class Build {
  /** @param dir the `dist` folder, which holds the console and `cdx` */
  constructor(
    readonly version: string,
    readonly dir: string,
  ) {}
}
