import { describeOnBothKinds, lineOfMotes, running, takePrints } from './support';

const start = lineOfMotes();

describeOnBothKinds((motes) => {
  test('each mote has its own variables, timers and time from power-on, and Storage until it is replaced', async () => {
    const testbed = await start(running(motes, 'keeper'), 2);
    await testbed.advance(90_000);
    expect(takePrints(testbed)).toEqual(['1 1 1 60 1', '2 1 1 60 1']);
    await testbed.reboot('1');
    await testbed.advance(61_000);
    expect(takePrints(testbed)).toEqual(['2 1 2 120 2', '1 2 1 60 1']);
    await testbed.kill('1');
    await testbed.replace('2');
    await testbed.advance(61_000);
    expect(takePrints(testbed)).toEqual(['2 1 1 60 1']);
  });

  // The Linux build has no working pins, so the expected values are from Espruino's reference and its source.
  describe('pins', () => {
    test('a watch sees the edges that it asked for, and a button is debounced', async () => {
      const testbed = await start(running(motes, 'pins'));
      const drive = async (pin, levels, eachMs) => {
        for (const level of levels) {
          testbed.pins('1').set(pin, level);
          await testbed.advance(eachMs);
        }
      };
      await drive('D4', [1, 0, 1, 0], 100);
      expect(takePrints(testbed)).toEqual([
        'both D4 false 100 NaN',
        'once D4 false 100 NaN',
        'both D4 true 200 100',
        'both D4 false 300 200',
      ]);
      await drive('BTN1', [true, false, true], 10);
      await drive('BTN1', [true, false, true], 100);
      expect(takePrints(testbed)).toEqual(['button BTN1 true 420 NaN', 'button BTN1 true 630 530']);
    });

    test('a test reads outputs and drives inputs, and a reboot clears only the outputs', async () => {
      const testbed = await start(running(motes, 'pins'));
      const pins = testbed.pins('1');
      const nextCommand = () => {
        pins.set('D1', !pins.get('D1'));
        return testbed.advance(1);
      };
      await nextCommand();
      expect(['D5', 'D6', 'D40', 'D7', 'LED1'].map((pin) => pins.get(pin))).toEqual([0, 1, 1, 0.25, 1]);
      pins.set('D8', 0.75);
      await nextCommand();
      expect(takePrints(testbed)).toEqual(['0.75 true 5 false output input_pullup']);
      await nextCommand();
      const levels = [];
      for (let ms = 0; ms < 70; ms += 10, await testbed.advance(10)) levels.push(pins.get('D5'));
      expect(levels).toEqual([1, 0, 0, 1, 1, 1, 0]);
      await testbed.reboot('1');
      expect([pins.get('D6'), pins.get('D8'), testbed.errors]).toEqual([0, 0.75, []]);
    });
  });

  test('events follow their cause: a concave polygon, a reply and a receipt on the tree', async () => {
    const { kind, settings } = running(motes, 'events');
    const testbed = await start({ kind, settings: { ...settings, polygons: true, tree: { root: 2 } } }, 3);
    await testbed.discover();
    testbed.pins('1').set('D2', 1);
    await testbed.advance(1);
    await testbed.settle();
    const [first, second, ...later] = takePrints(testbed);
    expect([first, second]).toEqual(['sent true', '1 got question']);
    expect(later.sort()).toEqual(['1 got answer', '3 got question', 'receipt 2 true']);
  });

  test('a mote that is moved says so', async () => {
    const testbed = await start(running(motes, 'keeper'));
    await testbed.move('1', { x: 3, y: -4 });
    expect((await testbed.status('1')).position).toEqual({ x: 3, y: -4 });
  });
});

test('a wrong name or level of a pin is refused', async () => {
  const pins = (await start()).pins('1');
  expect(() => pins.get('led')).toThrow('"led" is not the name of a pin');
  expect(() => pins.set('D2', 3.3)).toThrow('the level of D2 must be from 0 to 1, not 3.3');
});
