// Cooja's .csc. Until 2022 a <mote> is in the <simulation> and has <x>, <y> and <z>; since then it is in its
// <motetype> and has <pos x y z>. Plugins have <mote> elements too, which only refer to those.
import { smallNumber } from './numbers';
import { MAX_METRES, MAX_MOTES, MOTES, placedOnly, type Places, warnOfNumbering } from './places';
import { quoted, type Source } from './source';
import type { Element, XmlReader } from './xml';

interface Mote {
  line: number;
  values: Record<string, string | undefined>;
}

const isMote = (element?: Element): boolean =>
  element?.name === 'mote' && /^(simulation|motetype)$/.test(element.parent?.name ?? '');

function metresOf(source: Source, line: number, name: string, text: string | undefined): number {
  if (!text) throw source.error(line, `${name} is missing`);
  const metres = smallNumber(text);
  if (metres !== undefined && Math.abs(metres) <= MAX_METRES) return metres;
  throw source.error(line, `${name} is ${quoted(text)}, which is not a number of metres`);
}

function placesOf(source: Source, all: Mote[], range: number | undefined): Places {
  if (all.length === 0) throw source.error(undefined, 'the simulation has no motes');
  const motes = placedOnly(source, all, ({ values }) => Boolean(values.x ?? values.y));
  const hasIds = motes.some(({ values }) => values.id);
  if (!hasIds) warnOfNumbering(source);
  const hasHeights = motes.some(({ values }) => Number(values.z ?? 0) !== 0);
  const inMetres = motes.map(({ line, values: { id = '', x, y, z = '0' } }, index) => ({
    id: hasIds ? source.id(line, id) : String(index + 1),
    line,
    x: metresOf(source, line, 'x', x),
    y: metresOf(source, line, 'y', y),
    z: hasHeights ? metresOf(source, line, 'z', z) : undefined,
  }));
  return { inMetres, range };
}

export function coojaReader(source: Source): XmlReader<Places> {
  const motes: Mote[] = [];
  let range: number | undefined;
  let lossy: Element | undefined;
  return {
    open(element) {
      if (isMote(element) && motes.push({ line: element.line, values: {} }) > MAX_MOTES) throw source.tooMany(MOTES);
    },
    close(element) {
      const { name, parent, line, text, attributes } = element;
      if (parent?.name === 'interface_config' && isMote(parent.parent)) {
        const { values } = motes[motes.length - 1];
        if (name === 'pos') Object.assign(values, { x: attributes.x, y: attributes.y, z: attributes.z });
        else if (/^([xyz]|id)$/.test(name)) values[name] = text;
      } else if (parent?.name === 'radiomedium') {
        if (name === 'transmitting_range') range = metresOf(source, line, 'the range', text);
        if (name.startsWith('success_ratio') && Number(text) < 1) lossy ??= element;
      } else if (name === 'radiomedium' && text.endsWith('LogisticLoss')) lossy ??= element;
    },
    result() {
      if (lossy) source.warn(lossy.line, "left out the radio medium's loss; --loss gives a simulation one");
      return placesOf(source, motes, range !== undefined && range > 0 ? range : undefined);
    },
  };
}
