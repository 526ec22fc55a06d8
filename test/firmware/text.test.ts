import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { runScript } from '../../bench/interpreter/run-script';
import { payloadToText, textToPayload } from '../../firmware/text';
import { bundle } from '../../host-tools/image/bundle';
import { describeOnEspruino } from '../support/conditions';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const bundleOf = (source) => bundle({ entry: scratch.write('text.ts', source), globals: ['inputs'] });
const utf8 = (text) => Buffer.from(text).toString('latin1');

// The edges of UTF-8's table of well-formed sequences.
const EDGE_BYTES = [
  0, 0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5,
];
const payloads = fc.array(fc.constantFrom(...EDGE_BYTES), { maxLength: 6 }).map((it) => String.fromCharCode(...it));

test('any text travels as UTF-8 and comes back whole', () => {
  const roundTrip = (text) => {
    expect(textToPayload(text)).toBe(utf8(text));
    expect(payloadToText(utf8(text))).toBe(text);
  };
  fc.assert(fc.property(fc.string({ unit: 'binary' }), roundTrip), { seed: 1, examples: [['\ufeffa'], ['Ã¶']] });
});

test('bytes that are not UTF-8 are read as Latin-1', () => {
  expect(payloadToText('K\xf6ln \xe2\x82\xac \xe2\x82')).toBe('Köln € â\x82');
  const isKept = (payload) => textToPayload(payloadToText(payload)) === payload;
  const agrees = (payload) => isKept(payload) === isUtf8(Buffer.from(payload, 'latin1'));
  fc.assert(fc.property(payloads, agrees), { seed: 1, numRuns: 5000 });
});

test('a bundle that does not use the two functions does not hold them', async () => {
  const { text } = await bundleOf('import { MAX_PAYLOAD_BYTES } from "geocast/firmware"; print(MAX_PAYLOAD_BYTES)');
  expect(text).toBe('print(128);');
});

test('no literal of a bundle has a \\u escape, which builds with and without Unicode read differently', async () => {
  const { text } = await bundleOf('enum A { b = "€" } print(A, "ö\\u00f6", `😀${inputs}\\u{1f600}`, /°C/)');
  expect(text).toMatch(/^[ -~]*$/);
  expect(text).not.toContain('\\u');
});

test.each(['/[äö]/', '/ö+/'])('the pattern %s, which would match single bytes, is refused', async (pattern) => {
  await expect(bundleOf(`\nprint(${pattern})`)).rejects.toThrow(/text\.ts:2:7: .*several bytes/);
});

describeOnEspruino('on the interpreter', () => {
  const LITERALS = {
    '"21 °C"': '21 °C',
    "'Köln'": 'Köln',
    '"€"': '€',
    '"水😀"': '水😀',
    '"Ã¶"': 'Ã¶',
    '"\\u20ac\\ud83d\\ude00\\u{1F600}\\u00b0\\\\u00b0\\é"': '€😀😀°\\u00b0é',
    '`${inputs} €${`ö${inputs}`}`': '1 €ö1',
    'Unit.euro': '€',
    'Object.keys({ "größe": 1 })[0]': 'größe',
    '"21 °C".replace(/°C/, "℃")': '21 ℃',
  };

  test('a literal gives the payload that the host would send, and equals its text', async () => {
    const { code } = await bundleOf(`
      import { payloadToText, textToPayload } from 'geocast/firmware';
      enum Unit { euro = '€' }
      for (const text of [${Object.keys(LITERALS)}])
        print(btoa(textToPayload(text)), payloadToText(atob(btoa(textToPayload(text)))) === text);
      print(btoa(textToPayload('21 \\xb0C')), btoa('\\xb0'));`);
    expect(await runScript(`var inputs=1;${code}`)).toEqual([
      ...Object.values(LITERALS).map((text) => `${btoa(utf8(text))} true`),
      `${btoa(utf8('21 °C'))} ${btoa('\xb0')}`,
    ]);
  });

  test('any payload gives the text that it gives in Node', async () => {
    const samples = fc.sample(payloads, { seed: 2, numRuns: 400 });
    const { code } = await bundleOf(`
      import { payloadToText } from 'geocast/firmware';
      for (const input of inputs) print('=' + btoa(payloadToText(atob(input))));`);
    const printed = await runScript(`var inputs=${JSON.stringify(samples.map(btoa))};${code}`);
    expect(printed).toEqual(samples.map((payload) => `=${btoa(utf8(payloadToText(payload)))}`));
  });
});
