import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);

/** A file of this package by its path from the root, whether we run from dist/ or from source. */
export function packageFile(path: string): string {
  return join(dirname(require.resolve('atec/package.json')), path);
}

export function packageVersion(): string {
  return (require('atec/package.json') as { version: string }).version;
}
