import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type Handlebars from 'handlebars';
import { packageFile } from '../../runtime/package-files.js';
import type { EmittedFiles } from '../target.js';

// One prebuilt file loads several times faster than the package's main entry, which is thirty.
const handlebars = createRequire(import.meta.url)(
  'handlebars/dist/handlebars.min.js',
) as typeof Handlebars;

/** A name that the data lacks is an error. Values go in as they are, so escape them first. */
export function render(
  template: string,
  data: object,
  additions?: { helpers: Handlebars.RuntimeOptions['helpers']; partials: Record<string, string> },
): string {
  return handlebars.compile(template, { noEscape: true, strict: true })(
    data,
    additions as Handlebars.RuntimeOptions,
  );
}

/** Renders `targets/<folder>/<file>.hbs` for each file. */
export function renderFiles(folder: string, files: string[], data: object): EmittedFiles {
  const textOf = (file: string): string =>
    readFileSync(packageFile(`targets/${folder}/${file}.hbs`), 'utf8');
  return Object.fromEntries(files.map((file) => [file, render(textOf(file), data)]));
}
