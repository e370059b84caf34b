/** Set by the bundler. */
declare const PACKAGE_VERSION: string;
