// Compiles the schemas of users' files to code, so that no command waits for Ajv to start.
import { mkdirSync, writeFileSync } from 'node:fs';
import Ajv from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { choicesOf, formsOf, loadSchema, shapeOf, tagOf } from '../../dist/compiler/spec/schema.js';

const folder = new URL('../../dist/validators/', import.meta.url);

mkdirSync(folder, { recursive: true });
for (const name of ['spec', 'station']) {
  const root = loadSchema(name);
  const code = { source: true, optimize: false };
  const options = { strict: false, meta: false, validateSchema: false, inlineRefs: false };
  const ajv = new Ajv({ ...options, code, allErrors: true, messages: false });
  const validate = ajv.compile(withoutUnions(root, root));
  writeFileSync(new URL(`${name}.cjs`, folder), standalone(ajv, validate));
}

/** Ajv reports the errors of every branch of a union. This makes it try only the one meant. */
function withoutUnions(schema, root) {
  if (Array.isArray(schema)) return schema.map((item) => withoutUnions(item, root));
  if (schema === null || typeof schema !== 'object') return schema;
  const { anyOf, ...rest } = Object.fromEntries(
    Object.entries(schema).map(([key, value]) => [key, withoutUnions(value, root)]),
  );
  if (!anyOf) return rest;
  const shapeAt = (index) => shapeOf(formsOf(schema.anyOf[index], root)[0]);
  const [array, object, scalar] = ['array', 'object', 'scalar'].map((shape) => {
    const branches = anyOf.filter((_, index) => shapeAt(index) === shape);
    return oneOf(branches, root);
  });
  const otherwise = { if: { type: 'object' }, then: object, else: scalar };
  return { ...rest, if: { type: 'array' }, then: array, else: otherwise };
}

function oneOf(branches, root) {
  if (branches.length <= 1) return branches[0] ?? false;
  const forms = branches.map((branch) => formsOf(branch, root)[0]);
  const tag = tagOf(forms);
  // Negated twice, a union fails with one error.
  if (!tag) return { not: { not: { anyOf: branches } } };
  const tagged = (values) => ({ required: [tag], properties: { [tag]: { enum: values } } });
  const values = forms.map((form) => choicesOf(form.properties[tag]));
  const cases = branches.map((branch, index) => ({ if: tagged(values[index]), then: branch }));
  return { allOf: [tagged(values.flat()), ...cases] };
}
