/** A copy of plain data without its `place` fields: the same wherever in its files it was written. */
export function unplaced(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(unplaced);
  if (typeof data !== 'object' || data === null || Object.getPrototypeOf(data) !== Object.prototype)
    return data;
  const isPlace = (key: string, value: unknown): boolean =>
    key === 'place' && typeof value === 'object' && value !== null && 'file' in value;
  return Object.fromEntries(
    Object.entries(data).flatMap(([key, value]) =>
      isPlace(key, value) ? [] : [[key, unplaced(value)]],
    ),
  );
}
