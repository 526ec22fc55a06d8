// Espruino's Linux build has 27-byte variables, and a Puck.js 13-byte ones. Each holds this many bytes of a string:
const LINUX = { string: 20, extension: 21, flat: 27 };
const PUCK = { name: 4, string: 8, extension: 9, flat: 13 };
const SMALL_INTEGER_LIMIT = 2048;

/** Espruino 2v29's type numbers for the variables whose size differs. */
const TYPES = { numberedInteger: 16, firstNamedInteger: 18, firstName: 28, firstString: 37, flat: 58, lastString: 57 };

const blocksFor = (bytes: number, inFirst: number): number =>
  1 + Math.ceil(Math.max(0, bytes - inFirst) / PUCK.extension);

/** One line of `E.dumpVariables()`. */
function blocksOnPuck(size: number, type: number, rest: string): number {
  if (type === TYPES.flat) return 1 + Math.ceil(((size - 1) * LINUX.flat) / PUCK.flat);
  if (type >= TYPES.firstString && type <= TYPES.lastString) {
    return blocksFor(size > 1 ? LINUX.string + (size - 1) * LINUX.extension : type - TYPES.firstString, PUCK.string);
  }
  if (type === TYPES.numberedInteger) return 2;
  if (type < TYPES.firstNamedInteger || type >= TYPES.firstString) return size;
  const name = /^"((?:\\.|[^"\\])*)"/.exec(rest)![1].replace(/\\(x..|u....|.)/g, '_');
  return blocksFor(name.length, PUCK.name) + (type < TYPES.firstName ? 1 : 0);
}

/**
 * An upper bound on the variables that a Puck.js needs for what `E.dumpVariables()` printed on Linux. Strings and names
 * are cut into its smaller blocks. Linux keeps any integer inside its name, and a Puck.js only a small one, so each
 * takes a block more unless a `trace()` among the lines shows that it is small.
 */
export function moteBlocks(lines: string[]): number {
  const smallIntegers = new Set<string>();
  let blocks = 0;
  for (const line of lines) {
    const row = /^\d+,(\d+),(\d+),(.*)$/.exec(line);
    if (row) blocks += blocksOnPuck(Number(row[1]), Number(row[2]), row[3]);
    const traced = /^\s*#(\d+)\[.* = int (-?\d+)$/.exec(line);
    if (traced && Math.abs(Number(traced[2])) < SMALL_INTEGER_LIMIT) smallIntegers.add(traced[1]);
  }
  return blocks - smallIntegers.size;
}
