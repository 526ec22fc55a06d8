import { quoted, type Source } from './source';

/** The spellings of one column's name, best first. They are matched against `Heading.name`. */
export type Spellings = readonly RegExp[];

export interface Heading {
  /** Lower-case words without accents or a unit: `NodeID` and `node_id` are both `node id`. */
  name: string;
  unit?: string;
}

const MAX_HEADING_LENGTH = 80;
const UNIT_IN_BRACKETS = /[([](?:in )?([^()[\]]*)[)\]]$/;
const UNIT_AS_WORD = / (?:in )?([kcm]?m|met(?:re|er)s?|ft|feet|deg|degrees?|dd|wgs ?84|pct|percent|%)$/;

export function headingOf(cell: string): Heading {
  const text = cell
    .slice(0, MAX_HEADING_LENGTH)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase();
  const words = text
    .replace(UNIT_IN_BRACKETS, '')
    .replace('%', ' %')
    .replace(/[^\p{L}\d%]+/gu, ' ')
    .trim();
  const unit = UNIT_IN_BRACKETS.exec(text)?.[1].trim() ?? UNIT_AS_WORD.exec(words)?.[1];
  return { name: words.replace(UNIT_AS_WORD, ''), unit };
}

/** The columns that have the best spelling that any has. */
export function matchingColumns(cells: readonly string[], spellings: Spellings): number[] {
  const names = cells.map((cell) => headingOf(cell).name);
  for (const spelling of spellings) {
    const columns = names.flatMap((name, column) => (spelling.test(name) ? [column] : []));
    if (columns.length > 0) return columns;
  }
  return [];
}

export function findColumn(
  source: Source,
  header: { line: number; cells: readonly string[] },
  spellings: Spellings,
  meaning: string,
): number | undefined {
  const columns = matchingColumns(header.cells, spellings);
  if (columns.length < 2) return columns[0];
  const [first, second] = columns.map((column) => quoted(header.cells[column]));
  throw source.error(header.line, `both ${first} and ${second} could be the ${meaning}; rename one of them`);
}

const MOTE = '(mote|node|sensor|device|station)';
const COORDINATE = '(pos|position|coord|coordinate|loc|location|point|gps|koordinate|decimal)';
const coordinate = (names: string): RegExp => new RegExp(`^(${COORDINATE} ?)?(${names})( ?${COORDINATE})?$`);
const linkEnd = (names: string): RegExp => new RegExp(`^(id )?(${names})( ?${MOTE})?( ?(id|addr|address|name))?$`);

/** Names that can only mean the mote's own id. */
export const OWN_ID: Spellings = [/^id$/, /^(mote|node) ?id$/, new RegExp(`^${MOTE} ?(id|no|nr|num|number)$`)];
/** `pole id` may be the mote's, where `floor id` is not. */
export const SOME_ID = /^(?!object ).+ id$|^identifier$/;
export const ID: Spellings = [
  ...OWN_ID,
  new RegExp(`^${MOTE}( ?name)?$`),
  SOME_ID,
  /^(name|nom|nombre|nome)$/,
  /^(label|title|hostname|mac|uid|eui ?64)$/,
  /^(no|nr|num|number|index|fid|object ?id)$/,
];
export const X: Spellings = [/^x$/, coordinate('x'), /^(utm ?)?(east|easting)$|^utm ?x$|^rechtswert$/];
export const Y: Spellings = [/^y$/, coordinate('y'), /^(utm ?)?(north|northing)$|^utm ?y$|^hochwert$/];
export const HEIGHT: Spellings = ['z', 'alt|altitude', 'ele|elev|elevation', 'height|hohe|hauteur'].map(coordinate);
export const FLOOR: Spellings = [/^(floor|storey|etage)( (no|nr|num|number))?$/];
export const GEOMETRY: Spellings = [
  /\bwkt\b/,
  /^(the )?geom(etry)?$/,
  /^(shape|point|position|location|georeference)$/,
];
export const LATITUDE: Spellings = [
  /^(lat|latitude)$/,
  coordinate('lat|latitud|latitude|latitudine|breite|breitengrad'),
];
export const LONGITUDE: Spellings = [
  /^(lon|lng|long|longitude)$/,
  coordinate('lon|lng|long|longitud|longitude|longitudine|lange|langengrad'),
];

export const SENDER: Spellings = [linkEnd('from|src|source|sender|tx|transmitter'), /^((node|mote|id) ?)?[a1]$|^u$/];
export const RECEIVER: Spellings = [
  linkEnd('to|dst|dest|destination|target|receiver|rx'),
  /^((node|mote|id) ?)?[b2]$|^v$/,
];
export const PDR: Spellings = [
  /^(pdr|prr)$/,
  /^((mean|avg|average) (pdr|prr)|(pdr|prr) (mean|avg|average))$/,
  /^(packet )?(delivery|reception|success)( ?(ratio|rate|probability))?$|^(p|prob|probability|reliability)$/,
  /^(link )?quality$/,
];
export const RSSI: Spellings = [
  /^((mean|avg|average|median) )?(rssi?|signal( strength)?|(rx|received) power)( (mean|avg|median))?( ?d ?bm)?$/,
];
export const CHANNEL: Spellings = [/^(channel|chan|ch)$/];
