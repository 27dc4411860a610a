const PREFIXES = ['f', 'p', 'n', 'u', 'm', '', 'k', 'M', 'G', 'T'];
const PREFIXED_UNITS = new Set(['V', 'A', 'Hz', 's', 'ohm', 'F', 'H', 'V/s', 'A/s', 'A/V', 'V/A']);

export function roundToDigits(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** A value for people: `1.875 kHz`. Ratios, angles and counts take no prefix. */
export function formatQuantity(value: number, unit: string, digits = 4): string {
  const rounded = roundToDigits(value, digits);
  if (!PREFIXED_UNITS.has(unit) || rounded === 0 || !Number.isFinite(rounded)) {
    return `${rounded} ${unit}`.trimEnd();
  }
  const thousands = Math.floor(Math.log10(Math.abs(rounded)) / 3);
  const prefix = PREFIXES[thousands + PREFIXES.indexOf('')];
  if (prefix === undefined) return `${rounded} ${unit}`;
  return `${roundToDigits(rounded / 1000 ** thousands, digits)} ${prefix}${unit}`;
}

/** A share as a percentage. It never rounds to 0% or 100% unless it is exactly that. */
export function formatPercent(share: number, decimals = 2): string {
  if (share === 0 || share === 1) return `${share * 100}%`;
  if (share > 0 && share < 1e-8) return `${(share * 100).toPrecision(1)}%`;
  const nearestEnd = Math.min(Math.abs(share), Math.abs(1 - share)) * 100;
  const needed = Math.min(6, Math.ceil(-Math.log10(nearestEnd)));
  return `${(share * 100).toFixed(Math.max(decimals, needed))}%`;
}

/** `12,345`. Intl would do it too, but takes tens of milliseconds to load. */
export function formatWhole(count: number): string {
  return String(count).replace(/(?<=^-?\d+)(?=(\d{3})+(\.|$))/g, ',');
}

/** A signed share: `+12.5%`. */
export function formatDeviation(share: number): string {
  return `${share > 0 ? '+' : ''}${formatPercent(share, 1)}`;
}

export function formatCount(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatWhole(count)} ${count === 1 ? noun : plural}`;
}
