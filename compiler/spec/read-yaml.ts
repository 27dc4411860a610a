import { createRequire } from 'node:module';
import type { ValidateFunction } from 'ajv';
import { packageFile } from '../../runtime/package-files.js';
import { throwIfErrors } from '../../runtime/problems.js';
import type { Place, Problem } from '../../schemas/problem.js';
import { explainErrors } from './schema-errors.js';
import { formsOf, loadSchema, type SchemaName } from './schema.js';
import { parseYaml } from './yaml-syntax.js';
import { ValueReader, type Path } from './yaml-values.js';

/** Where a mapping or list of the file stands, or the value at one of its keys. */
export type PlaceOf = (holder: object, key?: string | number) => Place;

export interface YamlFile<T> {
  /** With keys and words in the schema's letter case, and each value that has a unit resolved. */
  value: T;
  placeOf: PlaceOf;
  problems: Problem[];
}

/** Reads a YAML file that one of our schemas describes, or throws every error in it. */
export function readYaml<T>(text: string, file: string, schema: SchemaName): YamlFile<T> {
  const { value, placeOf, problems } = checkYaml(text, file, schema);
  throwIfErrors(problems);
  return { value: value as T, placeOf, problems };
}

/** Throws only where the text is no YAML. The value fits the schema, except at `refused`. */
export function checkYaml(
  text: string,
  file: string,
  name: SchemaName,
): YamlFile<unknown> & { refused: Path[] } {
  const tree = parseYaml(text, file);
  const schema = loadSchema(name);
  const reader = new ValueReader(tree, schema);
  const root = reader.read(tree.root, formsOf(schema, schema), [], { file, line: 1, column: 1 });
  const validate = loadValidator(name);
  const found = explainErrors(validate(root.value) ? [] : (validate.errors ?? []), root);
  return {
    value: root.value,
    problems: inFileOrder([...reader.problems, ...found.problems], file),
    refused: [...reader.refused, ...found.refused],
    placeOf(holder, key) {
      const entry = reader.entries.get(holder) ?? root;
      return entry.children.get(String(key))?.place ?? entry.keyPlace;
    },
  };
}

/** Those of `file` first, by line and column; and each only once. */
export function inFileOrder(problems: readonly Problem[], file: string): Problem[] {
  const distinct = new Map(problems.map((problem) => [JSON.stringify(problem), problem]));
  const rank = ({ place }: Problem): number =>
    place?.file === file ? (place.line ?? 0) * 2 ** 24 + (place.column ?? 0) : 2 ** 52;
  return [...distinct.values()].sort((a, b) => rank(a) - rank(b));
}

/** The build compiles each schema with Ajv. */
function loadValidator(name: SchemaName): ValidateFunction {
  return createRequire(import.meta.url)(packageFile(`dist/validators/${name}.cjs`));
}
