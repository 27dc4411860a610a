import { dirname, isAbsolute, join } from 'node:path';
import { error, warning } from '../../runtime/problems.js';
import { parseQuantity, type Quantity } from '../../runtime/text/quantity.js';
import type { Place, Problem } from '../../schemas/problem.js';
import type { PlaceOf } from './read-yaml.js';

export interface Placed<T> {
  value: T;
  place: Place;
}

type ItemOf<T> = T extends readonly (infer Item)[] ? Item : T;
type Units = string | readonly string[];

/** Takes values out of a checked spec, with their places, and collects what is wrong with them. */
export class SpecValues {
  constructor(
    private readonly specPath: string,
    readonly placeOf: PlaceOf,
    readonly problems: Problem[],
  ) {}

  refuse(code: string, message: string, place: Place, hint?: string): undefined {
    this.problems.push(error(code, message, place, hint));
  }

  warn(code: string, message: string, place: Place, hint?: string): void {
    this.problems.push(warning(code, message, place, hint));
  }

  /** The items of a key that holds one value or a list; none where it is absent. */
  items<H extends object, K extends keyof H & string>(
    holder: H,
    key: K,
  ): Placed<ItemOf<NonNullable<H[K]>>>[] {
    const held = holder[key] ?? [];
    const items = Array.isArray(held)
      ? held.map((value, index) => ({ value, place: this.placeOf(held, index) }))
      : [{ value: held, place: this.placeOf(holder, key) }];
    return items as Placed<ItemOf<NonNullable<H[K]>>>[];
  }

  /** With `plusMinus` where the text has both signs. */
  quantity({ value, place }: Placed<number | string>, units?: Units): Quantity | undefined {
    const result = parseQuantity(String(value), units);
    if (!('cause' in result)) return result;
    return this.refuse(
      result.code,
      `"${String(value).slice(0, 40)}" ${result.cause}`,
      place,
      result.hint,
    );
  }

  /** One number; NaN where it was refused, which then fails no further comparison. */
  number<K extends string>(
    holder: Partial<Record<K, number | string>>,
    key: K,
    units?: Units,
  ): number | undefined {
    if (holder[key] === undefined) return undefined;
    const place = this.placeOf(holder, key);
    const quantity = this.quantity({ value: holder[key], place }, units);
    if (quantity?.plusMinus) this.refuse('bad-number', `${key} takes one value, without ±`, place);
    return quantity?.value ?? NaN;
  }

  /** The distinct numbers of a value or a list, where `±3V` is two. */
  numbers<K extends string>(
    holder: Partial<Record<K, number | string | (number | string)[]>>,
    key: K,
    units?: Units,
  ): number[] {
    const numbers = this.items(holder, key).flatMap((item) => {
      const quantity = this.quantity(item as Placed<number | string>, units);
      if (!quantity) return [NaN];
      return quantity.plusMinus ? [-quantity.value, quantity.value] : [quantity.value];
    });
    return [...new Set(numbers)];
  }

  /** Refuses a pair of keys, such as `from` and `to`, whose values do not rise. */
  checkRising(
    holder: object,
    keys: [string, string],
    low?: number | null,
    high?: number | null,
  ): void {
    if (!((low ?? NaN) >= (high ?? NaN))) return;
    this.refuse(
      'wrong-order',
      `"${keys[1]}" must be above "${keys[0]}"`,
      this.placeOf(holder, keys[1]),
    );
  }

  /** The one of `keys` that the mapping has. To have none, or several, is refused. */
  oneKeyOf<K extends string>(
    holder: Partial<Record<K, unknown>>,
    keys: K[],
    what: string,
  ): K | undefined {
    const given = keys.filter((key) => holder[key] !== undefined);
    if (given.length === 1) return given[0];
    if (given.length === 0) {
      return this.refuse(
        'missing-key',
        `${what} needs one of: ${keys.join(', ')}`,
        this.placeOf(holder),
      );
    }
    const message = `${what} takes "${given[0]}" or "${given[1]}", but not both`;
    return this.refuse('conflicting-keys', message, this.placeOf(holder, given[1]));
  }

  /** A path of the spec, as seen from the working folder. */
  path(written: string): string {
    const path = written.replaceAll('\\', '/');
    return isAbsolute(path) ? path : join(dirname(this.specPath), path);
  }
}
