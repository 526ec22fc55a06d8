export const notOnVirtualMotes = (name: string): string =>
  `${name} is not available on virtual motes: espruinoMotes runs the application on the real interpreter`;

/** Members that Node and Jest look for on any object. */
const PROBES = ['then', 'toJSON'];

/** An object of Espruino's of which virtual motes have only these members. Reading another throws. */
export function onlyMembers<Members extends object>(name: string, members: Members): Members {
  return new Proxy(members, {
    get(target, key, receiver) {
      if (typeof key === 'symbol' || Object.hasOwn(target, key) || PROBES.includes(key)) {
        return Reflect.get(target, key, receiver);
      }
      throw new Error(notOnVirtualMotes(`${name}.${key}`));
    },
  });
}
