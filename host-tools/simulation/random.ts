/** Numbers from 0 up to 1. */
export type Random = () => number;

function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** A repeatable sequence. Each list of 32-bit seeds gives its own, so a use can have a stream to itself. */
export function seededRandom(...seeds: number[]): Random {
  let counter = seeds.reduce((state, seed) => scramble(state + 0x9e3779b9) ^ scramble(seed), 1);
  const stream = scramble(counter ^ 0x5bd1e995);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    return scramble(scramble(counter) ^ stream) / 2 ** 32;
  };
}

/** A standard normal deviate. */
export function gaussian(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** `count` of the items, none twice. */
export function sample<Item>(items: readonly Item[], count: number, random: Random): Item[] {
  const left = [...items];
  return Array.from({ length: Math.min(count, left.length) }, () => {
    return left.splice(Math.floor(random() * left.length), 1)[0];
  });
}
