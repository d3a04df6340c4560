/** 1234567 → "1,234,567". `toLocaleString` would load ICU, which costs more than opening a file. */
export function formatCount(count: number | bigint): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 entry", "2 entries". */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

export function formatShape([rows, cols]: readonly [number, number]): string {
  return `${formatCount(rows)} × ${formatCount(cols)}`;
}

/** Three significant digits in powers of 1,000. */
export function formatBytes(bytes: number): string {
  const units = ["B", "kB", "MB", "GB", "TB", "PB"];
  let scaled = bytes;
  let unit = 0;
  for (; scaled >= 999.5 && unit < units.length - 1; unit++) scaled /= 1000;
  return `${unit === 0 ? Math.round(scaled) : scaled.toPrecision(3)} ${units[unit]}`;
}

/** Escapes what a terminal would obey: control characters, line breaks and changes of text direction. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** Text from a file, made short and safe for a message. */
export function quote(text: string, longest = 60): string {
  return `"${printable(text.length > longest ? `${text.slice(0, longest)}…` : text)}"`;
}
