import { gzipSync } from 'node:zlib';
import { checkLinksFit } from '../../../host-tools/formats/layout/match-links';
import { readLinks } from '../../../host-tools/formats/layout/read-links';
import { layoutFiles } from './files';

const { read, warningsOf, refusalOf } = layoutFiles(readLinks);

const LINKS = [
  { from: '007', to: 'b', pdr: 0.856 },
  { from: 'b', to: '007', pdr: 1 },
];
const ROWS = '007,b,0.856\nb,007,1\n';

test.each([
  ['CSV', `from,to,pdr\n${ROWS}`],
  ['no header', ROWS],
  ['plain columns', ROWS.replaceAll(',', ' ')],
  ['another order, and more columns', 'RSSI,PRR,Receiver,Sender,pdr_ch26\n-70,0.856,b,007,0\n-60,1,007,b,0'],
  ['semicolons with decimal commas, under a title', 'Run 3\n\nsrc_id;dst_id;Delivery ratio\n007;b;0,856\nb;007;1'],
  ['percent signs', '007 b 85.6%\nb 007 100 %'],
  ['percent in the header', 'tx,rx,PDR (%)\n007,b,85.6\nb,007,100'],
  ['a ratio beside a signal strength', 'from,to,pdr,rssi_dbm,sent\n007,b,0.856,-120,9\nb,007,1,,9'],
  ['gzip', gzipSync(ROWS)],
  ['a row that is there twice', ROWS + ROWS],
  ['UTF-16', Buffer.from(`\ufeffsource,target,probability\n${ROWS}`.replaceAll(',', '\t'), 'utf16le')],
])('%s reads like a clean file', (_, content) => {
  expect(read(content)).toEqual(LINKS);
  expect(warningsOf(content)).toEqual([]);
});

test('rows that were not measured are left out with a warning', () => {
  const text = '007 b 0.856\n 0 31 \n1 2 NaN\nb 007 1\n';
  expect(read(text)).toEqual(LINKS);
  expect(warningsOf(text)).toEqual([expect.stringMatching('line 2: left out a link without .*, and 1 more')]);
});

test('a file that lists each pair once is warned of', () => {
  expect(warningsOf('1,2,1\n2,3,1')).toEqual([expect.stringMatching('no link is listed in both directions')]);
});

test.each([
  ['from,to,pdr\n1,2,85', 'line 2: the delivery ratio "85" is not from 0 to 1; if these are percentages'],
  ['from,to,pdr %\n1,2,101', 'line 2: the delivery ratio "101" is not from 0 to 100 %'],
  ['1 2 -70', 'line 1: the delivery ratio "-70" is not from 0 to 1'],
  ['1,2,1\n2,1,good', 'line 2: the delivery ratio "good" is not a number'],
  ['1,2,1\n2,1,0,5', 'line 2: 4 cells, where line 1 has 3'],
  ['1,2,1\n1,2,0.5', 'line 2: the link from "1" to "2" has another delivery ratio on line 1'],
  ['from,to,loss\n1,2,0.1', 'line 1: the columns "from, to, loss" are unknown'],
  ['from to loss\n1 2 0.1', 'line 1: the columns "from, to, loss" are unknown'],
  ['from,to,pdr\n1,,1', 'line 2: the id is missing'],
  ['from,to,pdr\n1,2,', 'line 2: no row has a delivery ratio'],
  ['', 'the file has no links'],
])('%j is refused', (text, cause) => {
  expect(refusalOf(text)).toMatch(cause);
});

test('an apostrophe that guards against a formula is no part of an id', () => {
  expect(read("from,to,pdr\n'=a,'-1,1")).toEqual([{ from: '=a', to: '-1', pdr: 1 }]);
});

const withOptions = (options) => layoutFiles((path, warn) => readLinks(path, warn, options));
const ratios = (links) => Object.fromEntries(links.map(({ from, to, pdr }) => [`${from}>${to}`, pdr]));

describe('a K7 trace', () => {
  const k7 = (...rows) =>
    '{"channels": [11, 12, 13, 14, 15, 16, 26], "location": "yard", "node_count": 3}\n' +
    'datetime,src,dst,channel,mean_rssi,pdr,tx_count\n' +
    rows.map((row, minute) => `2025-03-01 10:0${minute}:00,${row}\n`).join('');
  const EVEN = k7(
    '0,1,11,-60,0.9,100',
    '0,1,26,-70,0.5,100',
    '0,1,11,-61,1.0',
    '0,1,26,-71,0.4,',
    '1,0,11,-65,0.3,100',
  );
  const on26 = withOptions({ channel: 26 });
  const on12 = withOptions({ channel: 12 });

  test.each([EVEN, gzipSync(EVEN)])('gives the mean over channels and time, or over one channel (%#)', (content) => {
    expect(ratios(read(content))).toEqual({ '0>1': 0.7, '1>0': 0.3 });
    expect(warningsOf(content)).toEqual([]);
    expect(ratios(on26.read(content))).toEqual({ '0>1': 0.45 });
  });

  test('that lists only what was heard counts a missed burst as 0', () => {
    const text = k7(
      '0,1,11,-60,1,100',
      '0,1,26,-60,1,100',
      '0,1,26,-60,1,100',
      '0,2,26,-90,0.6,100',
      '1,0,11,-60,1,100',
    );
    expect(ratios(read(text))).toEqual({ '0>1': 1, '0>2': 0.2, '1>0': 1 });
    expect(ratios(on26.read(text))).toEqual({ '0>1': 1, '0>2': 0.3 });
    expect(warningsOf(text)).toEqual([expect.stringMatching(/counts as 0 for it \(2 times\)/)]);
  });

  test('may leave the channel, the sender or the receiver empty', () => {
    const text = k7('0,1,11,-60,1,100', '0,1,26,-60,0.5,100', '0,2,,,0.0,', '1.0,0.0,,-70,0.8,', ',,11,-74,0.7,100');
    expect(ratios(on26.read(text))).toEqual({ '0>1': 0.5, '0>2': 0, '1>0': 0.8 });
    expect(warningsOf(text)).toEqual([expect.stringMatching('line 7: left out a row without a sender or a receiver')]);
  });

  test('must have the channel that is asked for', () => {
    expect(on12.refusalOf(EVEN)).toMatch('no row is for channel 12; the file has 11, 26');
    expect(on12.refusalOf(`from,to,pdr\n${ROWS}`)).toMatch('there is no column "channel"');
  });
});

describe('signal strength', () => {
  const radio = withOptions({ sensitivity: -95 });

  // 1 / (1 + e^-x) is 0.8808 at 2, and 0.0474 at -3.
  test.each([
    'src,dst,rssi\na,b,-70\nb,a,-93\na,c,-95\nc,a,-98\nb,c,-110',
    'tx;rx;RSSI (dBm)\na;b;-70,5\nb;a;-93\na;c;-95\nc;a;-98\nb;c;-110',
    'from,to,signal_dBm\na,b,-70 dBm\nb,a,\u221293 dBm\na,c,-70 dBm\na,c,-120 dBm\nc,a,-98 dBm\nb,c,-110 dBm',
    'a b -70\nb a -93\na c -95\nc a -98\nb c -110',
    'from,to,pdr,rssi\na,b,1,-120\nb,a,,-93\na,c,,-95\nc,a,,-98\nb,c,0,-50',
  ])('follows the stated curve: %j', (text) => {
    expect(ratios(radio.read(text))).toEqual({ 'a>b': 1, 'b>a': 0.881, 'a>c': 0.5, 'c>a': 0.047, 'b>c': 0 });
    expect(radio.warningsOf(text)).toEqual([]);
  });

  test('needs a sensitivity, and values in dBm', () => {
    expect(refusalOf('src,dst,rssi\na,b,-70')).toMatch('--sensitivity');
    expect(radio.refusalOf('src,dst,rssi\na,b,70')).toMatch(
      'line 2: the signal strength "70" is not from -200 to 10 dBm',
    );
    expect(radio.warningsOf(ROWS)).toEqual([expect.stringMatching('the sensitivity is not used')]);
    expect(() => readLinks('links.csv', undefined, { sensitivity: NaN })).toThrow('the sensitivity must be from');
  });
});

test('links must fit their layout', () => {
  const layout = (...ids) => ({ sites: ids.map((id) => ({ id, x: 0, y: 0 })) });
  const warn = jest.fn();
  checkLinksFit(layout('007', 'b'), LINKS, 'links.csv', warn);
  expect(warn).not.toHaveBeenCalled();
  checkLinksFit(layout('007', 'b'), [...LINKS, { from: 'b', to: '0', pdr: 1 }], 'links.csv', warn);
  expect(warn.mock.calls).toEqual([['warning: links.csv: left out the links of "0", which the layout lacks']]);
  expect(() => checkLinksFit(layout('7', 'b'), LINKS, 'links.csv')).toThrow(/no link joins two motes.*"007".*"7"/);
});
