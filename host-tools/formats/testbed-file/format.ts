export function inline(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  return `{ ${fields(value, inline).join(', ')} }`;
}

function fields(object: object, format: (value: unknown) => string): string[] {
  return Object.entries(object).flatMap(([name, value]) => (value === undefined ? [] : `"${name}": ${format(value)}`));
}

/** Plain JSON with one mote a line, so that it reads like a table. */
export function formatTestbed(document: object): string {
  const block = (lines: string[]): string => `\n    ${lines.join(',\n    ')}\n  `;
  const section = (value: unknown): string => {
    if (Array.isArray(value)) return `[${block(value.map(inline))}]`;
    return typeof value === 'object' && value ? `{${block(fields(value, inline))}}` : inline(value);
  };
  return `{\n  ${fields(document, section).join(',\n  ')}\n}\n`;
}
