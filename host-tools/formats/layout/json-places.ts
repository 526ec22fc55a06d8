// Lists of motes in JSON: bare or under a key, as a list or by their ids.
import { findColumn, OWN_ID } from './columns';
import { geoJsonPlaces } from './geojson-places';
import { type Json, parseJson } from './json';
import { asIotLabNodes, isMeshtasticNode, meshtasticFields, nodesInMeshtasticInfo } from './node-lists';
import { MAX_MOTES, MOTES, type Places } from './places';
import { addField, type Fields, tableOfRecords } from './records';
import { quoted, type Source } from './source';
import { MAX_COLUMNS } from './table-format';
import { doubtPlainIds } from './table-ids';
import { layoutKind, placesOfTable } from './table-places';
import { lineCounter } from './text-file';
import { hasWktPoint } from './wkt';

type Entry = [key: string | undefined, mote: Json];

const POSITION_KEY = /^(pos|position|loc|location|coords?|coordinates|point|gps|geo|xyz?)$/i;
const COORDINATE_KEY = /^(?:[a-z]+[ _.-]|pos|gps)?(x|lat|latitude|east|easting)(?:[ _.([-].*|pos|coord|I)?$/i;
const LIKELY_LIST = /^(motes|nodes|sensors|devices)$/i;
const MAX_KEY_LENGTH = 80;
const MAX_LIST_DEPTH = 3;
const AXES = ['x', 'y', 'z'];

/** The part of the source that is JSON, if any is. */
export function jsonTextOf({ path, text }: Source): string | undefined {
  const start = text.trimStart();
  if (/^(\{\s*["}/]|\[\s*[[{\]])/.test(start)) return text;
  return nodesInMeshtasticInfo(text) ?? (/\.(geo|topo)?json$/i.test(path) && start !== '' ? text : undefined);
}

function* entriesOf(list: Json): Generator<Entry> {
  yield* list.members();
  for (const item of list.items()) yield [undefined, item];
}

function isTuple(node: Json): boolean {
  const values = [...node.items(AXES.length + 2)].map(({ text }) => text);
  const isNumber = (text?: string): boolean => Number.isFinite(parseFloat(text ?? ''));
  return values.length >= 2 && values.length <= AXES.length + 1 && values.slice(1).every(isNumber);
}

function hasPosition(node: Json, isNested = false): boolean {
  for (const [key, value] of node.members()) {
    const isSingle = !value.isObject && !value.isList;
    if (isSingle && (COORDINATE_KEY.test(key.slice(0, MAX_KEY_LENGTH)) || hasWktPoint(value.text ?? ''))) return true;
    if (!isNested && POSITION_KEY.test(key) && (isTuple(value) || hasPosition(value, true))) return true;
  }
  return false;
}

/** Bare numbers are motes only where nothing else can be meant, since `[1, 2]` is as often a link. */
function listsIn(node: Json, key: string, depth: number): { key: string; list: Json }[] {
  const takesTuples = depth === 0 || LIKELY_LIST.test(key) || /^(positions|pos|points)$/i.test(key);
  const lists: { key: string; list: Json }[] = [];
  let isList = false;
  for (const [name, value] of entriesOf(node)) {
    if (!value.isObject && !value.isList) continue;
    const isMote = hasPosition(value) || (takesTuples && isTuple(value));
    isList ||= isMote;
    if (isList && node.isList) break;
    if (isMote || name === undefined || depth === MAX_LIST_DEPTH) continue;
    for (const list of listsIn(value, name, depth + 1)) lists.push(list);
  }
  // `{"origin": {"x": 0, "y": 0}, "motes": […]}` is no list of one mote.
  return lists.length === 0 && isList ? [{ key, list: node }] : lists;
}

function findList(source: Source, root: Json): Json {
  const lists = listsIn(root, '', 0);
  const likely = lists.filter(({ key }) => LIKELY_LIST.test(key));
  const [first, second] = likely.length > 0 ? likely : lists;
  if (!first) throw source.error(1, 'this JSON is not GeoJSON, and has no list of motes with x, y or lat, lon');
  if (second) {
    const cause = `both ${quoted(first.key)} and ${quoted(second.key)} could be the motes; keep one, or name it "motes"`;
    throw source.error(source.lineAt(second.list.offset), cause);
  }
  const other = lists.find((list) => list !== first);
  if (other) source.leaveOut([source.lineAt(other.list.offset)], `the positions in ${quoted(other.key)}`);
  return first.list;
}

function recordOf(source: Source, [key, mote]: Entry, line: number): Fields {
  const record = { line, fields: new Map<string, string>() };
  const add = (name: string, { text }: Json): void => addField(source, record, name, text);
  const addTuple = (tuple: Json, names: string[]): void =>
    [...tuple.items(names.length)].forEach((value, index) => add(names[index], value));
  if (mote.isList) addTuple(mote, key === undefined && [...mote.items(3)].length > 2 ? ['id', ...AXES] : AXES);
  else if (!mote.isObject && !mote.isNull) throw source.error(line, 'this entry of the list is not a mote');
  for (const [name, value] of mote.members()) {
    add(name, value);
    if (!POSITION_KEY.test(name)) continue;
    addTuple(value, AXES);
    for (const [inner, part] of value.members()) if (!/^(id|name)$/i.test(inner)) add(inner, part);
  }
  return record;
}

/** `{"x": [0, 20], "y": [0, 4]}`, or with each column as an object, which is how pandas saves a table. */
function recordsInColumns(source: Source, root: Json): Fields[] | undefined {
  const columns: [string, Json][] = [];
  for (const column of root.members()) if (columns.push(column) > MAX_COLUMNS) return undefined;
  const lists = columns.filter(([, values]) => (values.isList || values.isObject) && !hasPosition(values));
  if (!layoutKind('').numbersUnder(lists.map(([name]) => name))) return undefined;
  const records = new Map<string | number, Fields>();
  const lineOf = lineCounter(source.text);
  for (const [name, values] of lists) {
    let index = 0;
    for (const [key, value] of entriesOf(values)) {
      const row = key ?? index++;
      const record = records.get(row) ?? { line: lineOf(value.offset), fields: new Map() };
      if (records.set(row, record).size > MAX_MOTES) throw source.tooMany(MOTES);
      addField(source, record, name, value.text);
    }
  }
  return records.size > 0 ? [...records.values()] : undefined;
}

function recordsInList(source: Source, list: Json): Fields[] {
  const entries: Entry[] = [];
  for (const entry of entriesOf(list)) if (entries.push(entry) > MAX_MOTES) throw source.tooMany(MOTES);
  const lineOf = lineCounter(source.text);
  if (entries.some(([, node]) => isMeshtasticNode(node))) {
    return entries.map(([key, node]) => ({ line: lineOf(node.offset), fields: meshtasticFields(node, key) }));
  }
  const records = entries.map((entry) => recordOf(source, entry, lineOf(entry[1].offset)));
  const { header, rows } = tableOfRecords(source, records);
  if (list.isList && entries.every(([, mote]) => [...mote.items(4)].length === 3)) doubtPlainIds(source, rows);
  if (list.isObject && findColumn(source, header, OWN_ID, 'id') === undefined) {
    entries.forEach(([key], index) => addField(source, records[index], 'id', key));
  }
  return asIotLabNodes(source, records) ?? records;
}

export function jsonPlaces(source: Source, text: string): Places {
  const root = parseJson(source, text);
  const geoJson = geoJsonPlaces(source, root);
  if (geoJson) return geoJson;
  const table = tableOfRecords(source, recordsInColumns(source, root) ?? recordsInList(source, findList(source, root)));
  const numbers = layoutKind(text).numbersUnder(table.header.cells);
  if (numbers) return placesOfTable(source, { ...table, numbers });
  throw source.error(table.header.line, 'no mote has a position: x and y in metres, or lat and lon in degrees');
}
