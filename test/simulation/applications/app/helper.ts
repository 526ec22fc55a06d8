export function fail(why: string): never {
  throw Error(why);
}
