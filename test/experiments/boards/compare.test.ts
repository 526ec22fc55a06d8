import { appendFileSync, cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { XMLValidator } from 'fast-xml-parser';
import { BatchRecord } from '../../../host-tools/experiments/batch/record';
import { trialsLeft } from '../../../host-tools/experiments/batch/run';
import { keepScannersListening, rehearsed } from '../../deploy/rehearsal/rehearsed';
import { geocast } from '../../support/cli';
import { describeOnPtyBoards } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';
import { askEach, inLine, recordAir, rowsOf, STATE } from './site';

keepScannersListening();

const scratch = scratchFolder();
const NAMES = ['gate', '=relay', 'weir'];
const total = (values) => values.reduce((a, b) => a + Number(b), 0);
const LINKS = 'from,to,pdr\ngate,=relay,1\n=relay,gate,1\n=relay,weir,1\nweir,=relay,1\n';

describeOnPtyBoards('a comparison on one desk', () => {
  test('holds flooding to maxRange too, on the boards and in the twin', async () => {
    // All hear each other, and the weir is too far from the others.
    const motes = inLine(NAMES).map((mote, index) => ({ ...mote, x: [0, 10, 90][index] }));
    const rehearsal = await rehearsed(scratch, { network: { maxRange: 12 }, motes }, { name: 'desk', speed: 100 });
    try {
      const links = scratch.write('desk.csv', `${LINKS}gate,weir,1\nweir,gate,1\n`);
      const args = ['--geocasts', '1', '--region', '999', '--contenders', 'sf', '--links', links, '--json'];
      const { out } = await geocast(['compare', rehearsal.file.path, '--out', scratch.path('desk-out'), ...args]);
      const floods = JSON.parse(out).filter(({ contender }) => contender === 'flooding');
      expect(rowsOf(scratch.path('desk-out/geocasts.csv'))[0].source).toBe('gate');
      expect(floods).toMatchObject(Array(2).fill({ frames: { mean: 2 }, delivery: { mean: 0.5 } }));
    } finally {
      await rehearsal.close();
    }
  });
});

describeOnPtyBoards('a comparison on the BLE driver', () => {
  let rehearsal;
  const compare = (folder, args, options = {}) =>
    geocast(['compare', rehearsal.file.path, '--out', scratch.path(folder), ...args], options);
  const rowsIn = (folder, name = 'geocasts') => rowsOf(scratch.path(`${folder}/${name}.csv`));
  const text = (name) => readFileSync(scratch.path(name), 'utf8');
  /** Acts once, as soon as a packet is sent while the batch has this many rows. */
  const afterRows = (folder, count, act) => {
    rehearsal.medium.intercept = () => {
      if (!existsSync(scratch.path(`${folder}/geocasts.csv`)) || rowsIn(folder).length < count) return 0;
      rehearsal.medium.intercept = undefined;
      setImmediate(act);
      return 0;
    };
  };

  beforeAll(async () => {
    rehearsal = await rehearsed(scratch, { range: 12, motes: inLine(NAMES) }, { speed: 40 });
  });
  afterAll(() => rehearsal?.close());

  describe('of every algorithm', () => {
    let result, air, asFound;
    beforeAll(async () => {
      asFound = await askEach(rehearsal, STATE);
      air = recordAir(rehearsal);
      result = await compare('all', ['--geocasts', '2', '--links', scratch.write('links.csv', LINKS)]);
    });

    test('has a row for each geocast and contender, and leaves the boards as they were', async () => {
      expect([result.code, result.err]).toEqual([0, expect.stringContaining('100 % in')]);
      const rows = rowsIn('all');
      expect(rows.map((row) => `${row.geocast} ${row.contender}`).sort()).toEqual(
        [1, 2].flatMap((number) => ['flooding', 'sf', 'sf+spg', 'sf+spg+g', 'spg'].map((key) => `${number} ${key}`)),
      );
      for (const row of rows) expect(row).toMatchObject({ targets: '1', reached: '1', duplicates: '0', refused: '' });
      for (const row of rows) expect(row.latency_ms).toMatch(/^\d+$/);
      expect(await askEach(rehearsal, STATE)).toEqual(asFound);
    });

    test('counts what was on the air', () => {
      // A frame's last fragment has bit 4 set in its third byte, and among nRF52 boards each advert is sent twice.
      const fragments = air.map(({ packet }) => /\x90.\xd6[^]([^])([^]*)/.exec(packet));
      const isFlood = ([, index, body]) => index === '\0' && body.startsWith('\xff\xff');
      const floods = rowsIn('all').filter(({ contender }) => contender === 'flooding');
      expect(floods.map(({ frames, bytes }) => [frames, bytes])).toEqual(Array(2).fill(['3', String(3 * (18 + 16))]));
      expect(fragments.filter(isFlood).length / 2).toBe(6);
      // A beacon has no address words, whose count is in the sixth byte.
      const isLinkFrame = ([, index, body]) => index.charCodeAt(0) % 16 === 0 && body.charCodeAt(5) >> 1 > 0;
      expect(total(rowsIn('all').map(({ frames }) => frames))).toBe(fragments.filter(isLinkFrame).length / 2);
    });

    test("charges each radio by the nRF52832's data sheet", () => {
      const { frames, sending_ms: sendingMs } = rowsIn('all').find(({ contender }) => contender === 'flooding');
      // 34 bytes are adverts of 31 and 17 bytes, with 16 round each, at 8 µs a byte, twice on three channels.
      expect(sendingMs / frames).toBeCloseTo((31 + 17 + 2 * 16) * 0.008 * 6);
      const energy = rowsIn('all', 'energy');
      expect(energy.map(({ mote }) => mote)).toEqual(['gate', "'=relay", 'weir']);
      for (const { mean_ma: meanMa } of energy) expect(Number(meanMa)).toBeGreaterThan(5);
      for (const { mean_ma: meanMa } of energy) expect(Number(meanMa)).toBeLessThan(14);
    });

    test("sets the twin's prediction beside each figure, in the table and the plots", () => {
      const summary = rowsIn('all', 'summary');
      expect(summary.map(({ on }) => on)).toEqual(Array(5).fill(['boards', 'twin']).flat());
      for (let index = 0; index < summary.length; index += 2) {
        const [boards, twin] = summary.slice(index);
        expect([boards.delivery, twin.delivery]).toEqual(['1', '1']);
        expect(Math.abs(boards.frames - twin.frames)).toBeLessThanOrEqual(2);
      }
      expect(result.out).toMatch(/classic flooding \| 100 % \(34–100\) \| +3\.0 ±0\.0 .*\n\| +twin +\| 100 %/);
      for (const name of ['delivery', 'frames', 'latency']) {
        const plot = text(`all/${name}.svg`);
        expect(XMLValidator.validate(plot)).toBe(true);
        expect(plot).toContain('>classic flooding, twin<');
        expect(plot).not.toContain('NaN');
      }
    });

    test.each([
      [[], 'give --resume'],
      [['--resume', '--seed', '2'], 'began with --seed 1'],
      [['--resume', '--geocasts', '1'], 'already has --geocasts 2'],
      [['--resume', '--force'], 'cannot be used with'],
      [['--resume', '--loss', '0'], '--resume is for boards, and --loss is for a simulation'],
      [['--force', '--contenders', 'tree'], 'no contender tree'],
      [['--force', '--min-pdr', '0.5'], 'needs --links'],
    ])('%j leaves it alone', async (args, cause) => {
      const before = text('all/geocasts.csv');
      expect(await compare('all', args)).toMatchObject({ code: 2, err: expect.stringContaining(cause) });
      expect(text('all/geocasts.csv')).toBe(before);
    });

    test.each([
      ['geocasts.csv', (was) => was.replace(/\n1,/, '\none,'), 'geocasts.csv:2: this row is damaged'],
      ['motes.csv', (was) => was.replaceAll(',', ';'), 'motes.csv:1: rows are added to this file'],
      ['geocasts.csv', (was) => was.replace(/\n.*/, '$&$&'), 'geocasts.csv:3: this row is there twice'],
      ['motes.csv', (was) => was.replace(/,[\d.]+\n/, ',\n'), 'motes.csv:2: this row is damaged'],
      ['motes.csv', (was) => was.replace(',spg,', ',SPG,'), 'with "SPG"'],
      ['batch.json', (was) => was.replace('"version": 1', '"version": 2'), 'from a newer release'],
      [
        'batch.json',
        (was) => was.replace('"geocasts": 2', '"geocasts": 3').replace(/"setUp": "/, '$&x'),
        'differently: gate',
      ],
    ])('a changed %s is not resumed', async (name, change, cause) => {
      cpSync(scratch.path('all'), scratch.path('changed'), { recursive: true });
      writeFileSync(scratch.path(`changed/${name}`), change(text(`all/${name}`)));
      expect(await compare('changed', ['--resume'])).toMatchObject({ code: 2, err: expect.stringContaining(cause) });
    });

    test('files that an editor has saved are read whole, and a deleted row is measured again', async () => {
      cpSync(scratch.path('all'), scratch.path('saved'), { recursive: true });
      const save = (name, content) =>
        scratch.write(`saved/${name}`, `\ufeff${content.trim().replaceAll('\n', '\r\n')}`);
      for (const name of ['geocasts.csv', 'motes.csv', 'batch.json']) save(name, text(`all/${name}`));
      expect(await compare('saved', ['--resume'])).toMatchObject({ code: 0, err: expect.stringMatching(/^Wrote/) });
      for (const name of ['geocasts.csv', 'energy.csv']) expect(text(`saved/${name}`)).toBe(text(`all/${name}`));

      save('motes.csv', text('all/motes.csv').replace(/\n.*/, ''));
      const record = BatchRecord.resume(scratch.path('saved'), () => undefined);
      expect(trialsLeft(record).map(({ contender }) => contender)).toEqual([rowsIn('all')[0].contender]);
      expect(text('saved/geocasts.csv.1.bak')).toBe(text('all/geocasts.csv'));
    });
  });

  test('Ctrl-C, a crash, a board that stays away and one that restarts lose no finished row', async () => {
    const interrupt = new AbortController();
    afterRows('cut', 2, () => interrupt.abort());
    const first = await compare('cut', ['--geocasts', '3', '--contenders', 'spg'], { signal: interrupt.signal });
    expect([first.code, first.err]).toEqual([1, expect.stringContaining('2 of 6 rows')]);
    expect(first.out).toContain('geocasts: 1');
    const kept = text('cut/geocasts.csv');

    appendFileSync(scratch.path('cut/motes.csv'), '2,spg,11,gate,false,,1,1,1,1\n2,spg,12');
    appendFileSync(scratch.path('cut/geocasts.csv'), '2,spg,20');
    const weir = rehearsal.standIn('weir');
    afterRows('cut', 3, () => rehearsal.unplug(weir));
    const second = await compare('cut', ['--resume', '--wait', '0']);
    expect([second.code, second.err]).toEqual([1, expect.stringMatching(/error: mote weir[^]*3 of 6 rows/)]);

    await rehearsal.plug(weir);
    afterRows('cut', 4, () => weir.powerCycle());
    const third = await compare('cut', ['--resume']);
    expect([third.code, third.err]).toEqual([0, expect.stringContaining('will be sent again')]);
    expect(text('cut/geocasts.csv').startsWith(kept)).toBe(true);
    const rows = rowsIn('cut');
    expect(new Set(rows.map((row) => row.geocast + row.contender)).size).toBe(6);
    expect(rows.map(({ reached }) => reached)).toEqual(Array(6).fill('1'));
    expect(rowsIn('cut', 'motes')).toHaveLength(6 * NAMES.length);
  });
});
