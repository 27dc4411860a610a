import { createGenerator } from 'ts-json-schema-generator';

/** A function from the name of a type in `files` to its JSON Schema. */
export function schemaMaker(files, tsconfig) {
  const generator = createGenerator({
    path: files,
    tsconfig,
    skipTypeCheck: true,
    topRef: false,
    extraTags: ['unit', 'sample'],
  });
  return (type) => tidy(structuredClone(generator.createSchema(type)));
}

/** Keeps only named mappings as definitions, so that an editor shows each key's own facts. */
function tidy({ definitions, ...root }) {
  const kept = {};
  const visit = (schema) => {
    if (Array.isArray(schema)) return schema.map(visit);
    if (schema === null || typeof schema !== 'object') return schema;
    const { $ref, ...own } = schema;
    if (typeof $ref !== 'string') return simplify(mapValues(schema, visit));
    const name = decodeURIComponent($ref.split('/').pop());
    if (!/^\w+$/.test(name) || !definitions[name].properties) {
      return visit({ ...definitions[name], ...own });
    }
    if (!(name in kept)) {
      kept[name] = {};
      kept[name] = visit(definitions[name]);
    }
    return schema;
  };
  return { ...visit(root), definitions: kept };
}

function simplify(schema) {
  // A value with a unit may be written as text, such as `4k7`.
  if (typeof schema.unit === 'string') return { ...schema, type: ['number', 'string'] };
  // To an editor, the node `0` is a number.
  if (['a name', 'a pattern'].includes(schema.title))
    return { ...schema, type: ['string', 'number'] };
  if (!schema.anyOf) return schema;
  return { ...schema, anyOf: schema.anyOf.flatMap((branch) => branch.anyOf ?? branch) };
}

function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}
