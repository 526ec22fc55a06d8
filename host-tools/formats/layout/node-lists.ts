// The node lists of testbeds and mesh networks, where they differ from a plain list.
import type { Json } from './json';
import type { Fields } from './records';
import { quoted, type Source } from './source';

/** Meshtastic keeps degrees as whole numbers. */
const STEPS_PER_DEGREE = 1e7;

/** `iotlab-status --nodes`: a node's name is the start of its address, and each site has its own plane in metres. */
export function asIotLabNodes(source: Source, records: Fields[]): Fields[] | undefined {
  const addresses = records.map(({ fields }) => fields.get('network_address')?.split('.', 2));
  if (!addresses.every((address) => address !== undefined)) return undefined;
  const site = addresses[0][1] ?? '';
  return records.map(({ line, fields }, index) => {
    const [name, own = ''] = addresses[index];
    if (own !== site) {
      const advice = 'each has its own coordinates, so list one, as with iotlab-status --nodes --site';
      throw source.error(line, `the nodes are at two sites, ${quoted(site)} and ${quoted(own)}; ${advice}`);
    }
    const position = ['x', 'y', 'z'].map((axis): [string, string] => [`${axis} (m)`, fields.get(axis) ?? '']);
    return { line, fields: new Map([['id', name], ...position]) };
  });
}

export function isMeshtasticNode(node: Json): boolean {
  const position = node.get('position') ?? node;
  return (
    (position.get('latitudeI') ?? position.get('latitude_i') ?? (node.get('user') ?? node).get('hwModel')) !==
      undefined || /^![\da-f]{8}$/.test(node.get('user')?.get('id')?.text ?? '')
  );
}

/** `key` is the node's own in a list that is an object. */
export function meshtasticFields(node: Json, key?: string): Map<string, string> {
  const position = node.get('position') ?? node;
  const degrees = (name: string): string => {
    const steps = (position.get(`${name}I`) ?? position.get(`${name}_i`))?.text;
    const text = steps ?? position.get(name)?.text ?? '';
    const isInSteps = /^-?\d+$/.test(text) && (steps !== undefined || Math.abs(Number(text)) > 180);
    return isInSteps ? String(Number(text) / STEPS_PER_DEGREE) : text;
  };
  const [lat, lon] = [degrees('latitude'), degrees('longitude')];
  const hasFix = Number(lat) !== 0 || Number(lon) !== 0;
  const id = (node.get('user')?.get('id') ?? node.get('id') ?? node.get('num'))?.text ?? key ?? '';
  return new Map([
    ['id', /^\d{1,10}$/.test(id) ? `!${Number(id).toString(16).padStart(8, '0')}` : id],
    ['lat', hasFix ? lat : ''],
    ['lon', hasFix ? lon : ''],
    ['altitude', position.get('altitude')?.text ?? ''],
  ]);
}

/** `meshtastic --info` prints its nodes as JSON among other text. This blanks the rest, and keeps the offsets. */
export function nodesInMeshtasticInfo(text: string): string | undefined {
  const label = /^Nodes in mesh: *(?=\{)/m.exec(text);
  if (!label) return undefined;
  const start = label.index + label[0].length;
  // Older versions print it on one line, and newer ones indent it.
  const isIndented = /^\{ *\n/.test(text.slice(start, start + 80));
  const closing = isIndented ? '\n}' : '\n';
  const found = text.indexOf(closing, start);
  const end = found < 0 ? text.length : found + closing.length;
  return text.slice(start, end).padStart(end);
}
