import { readFileSync } from 'node:fs';
import { packageFile } from '../../runtime/package-files.js';

export type SchemaName = 'spec' | 'station';
export type Shape = 'scalar' | 'array' | 'object';

/** The part of JSON Schema that our generated schemas use. */
export interface Schema {
  $ref?: string;
  definitions?: Record<string, Schema>;
  type?: string | string[];
  title?: string;
  /** The value may be a text with this unit, and is resolved to a number before it is checked. */
  unit?: string;
  minimum?: number;
  exclusiveMinimum?: number;
  const?: unknown;
  enum?: unknown[];
  anyOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | boolean;
  items?: Schema | Schema[];
}

export function loadSchema(name: SchemaName): Schema {
  return JSON.parse(readFileSync(packageFile(`schemas/${name}.schema.json`), 'utf8')) as Schema;
}

/** The forms that a value may take, with references followed. */
export function formsOf(schema: Schema, root: Schema): Schema[] {
  if (schema.anyOf) return schema.anyOf.flatMap((form) => formsOf(form, root));
  const target = root.definitions?.[schema.$ref?.split('/').pop() ?? ''];
  return target ? formsOf(target, root) : [schema];
}

export function shapeOf({ type }: Schema): Shape {
  return type === 'array' || type === 'object' ? type : 'scalar';
}

export function typesOf(form: Schema): string[] {
  return [form.type ?? []].flat();
}

/** The only values that a form allows, or none where it is free. */
export function choicesOf(form: Schema): unknown[] {
  return form.enum ?? ('const' in form ? [form.const] : []);
}

/** The key, such as `kind`, whose value tells which of several mappings is meant. */
export function tagOf(forms: Schema[]): string | undefined {
  if (forms.length < 2) return undefined;
  return forms[0].required?.find((key) =>
    forms.every((form) => choicesOf(form.properties?.[key] ?? {}).length > 0),
  );
}
