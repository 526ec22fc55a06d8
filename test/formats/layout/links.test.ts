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

test('links must fit their layout', () => {
  const layout = (...ids) => ({ sites: ids.map((id) => ({ id, x: 0, y: 0 })) });
  const warn = jest.fn();
  checkLinksFit(layout('007', 'b'), LINKS, 'links.csv', warn);
  expect(warn).not.toHaveBeenCalled();
  checkLinksFit(layout('007', 'b'), [...LINKS, { from: 'b', to: '0', pdr: 1 }], 'links.csv', warn);
  expect(warn.mock.calls).toEqual([['warning: links.csv: left out the links of "0", which the layout lacks']]);
  expect(() => checkLinksFit(layout('7', 'b'), LINKS, 'links.csv')).toThrow(/no link joins two motes.*"007".*"7"/);
});
