// `init --force`: the new layout says where the motes are, and all that it does not say stays as it was.
import type { MoteEntry, TestbedDocument } from '../formats/testbed-file/schema';

const nameOf = ({ id, name }: MoteEntry): string => name ?? String(id);
const PLACE = ['x', 'y', 'z', 'lat', 'lon'];
const ATTACHMENT = ['port', 'usbSerial', 'baud'];

export function defined<Fields extends object>(fields: Fields, without: string[] = []): Fields {
  const entries = Object.entries(fields).filter(([name, value]) => value !== undefined && !without.includes(name));
  return Object.fromEntries(entries) as Fields;
}

/** A mote keeps its id, which its board holds and its label shows. A new one gets an id that none has had. */
export function keptIds(names: string[], usual: number[], former: readonly MoteEntry[]): number[] {
  const idByName = new Map(former.map((mote) => [nameOf(mote), mote.id]));
  const taken = new Set(idByName.values());
  let highest = Math.max(0, ...taken);
  return names.map((name, index) => {
    const id = idByName.get(name) ?? (taken.has(usual[index]) ? highest + 1 : usual[index]);
    taken.add(id);
    highest = Math.max(highest, id);
    return id;
  });
}

/** A mote whose board is not attached today keeps its port, unless another board is on it now. */
export function withFormerFields(motes: MoteEntry[], former: readonly MoteEntry[]): MoteEntry[] {
  const byId = new Map(former.map((mote) => [mote.id, mote]));
  const inUse = new Set(motes.flatMap(({ port, usbSerial }) => port ?? usbSerial ?? []));
  return motes.map((mote) => {
    const old = byId.get(mote.id);
    if (!old) return mote;
    const hasMoved = (mote.port ?? mote.usbSerial) !== undefined || inUse.has(old.port ?? old.usbSerial ?? '');
    return { ...mote, ...defined(old, hasMoved ? [...PLACE, ...ATTACHMENT] : PLACE), ...defined(mote) };
  });
}

function changesIn(prefix: string, former: object, next: object): string[] {
  return Object.entries(former).flatMap(([name, value]) => {
    const [was, is] = [value, (next as Record<string, unknown>)[name]].map((each) => JSON.stringify(each));
    return was === is ? [] : `${prefix}"${name}" was ${was}, and is ${is ?? 'gone'}`;
  });
}

/** A line for each value of `former` that `next` lacks, but one line for all the motes that have moved or gone. */
export function whatWasLost(former: TestbedDocument, next: TestbedDocument): string[] {
  const byId = new Map(next.motes.map((mote) => [mote.id, mote]));
  const [gone, moved, changed]: string[][] = [[], [], []];
  for (const mote of former.motes) {
    const now = byId.get(mote.id);
    const others = now && changesIn(`mote ${nameOf(mote)}'s `, defined(mote, [...PLACE, 'name']), now);
    if (!others) gone.push(nameOf(mote));
    else if (changesIn('', defined(mote, ['name']), now).length > others.length) moved.push(nameOf(mote));
    changed.push(...(others ?? []));
  }
  return [
    ...changesIn('', defined(former, ['network', 'motes']), next),
    ...changesIn("the network's ", former.network ?? {}, next.network ?? {}),
    ...(gone.length > 0 ? [`left out, since the layout lacks them: ${gone.join(', ')}`] : []),
    ...(moved.length > 0 ? [`moved to their places in the layout: ${moved.join(', ')}`] : []),
    ...changed,
  ];
}
