// Whole images on the interpreter, wired to models of their boards' chips.
import { findBoard, radioSettings } from '../../../boards';
import { buildImage } from '../../../host-tools/image/build';
import { attachChips } from '../../../host-tools/simulation/chips/attach';
import { chipStubs } from '../../../host-tools/simulation/chips/wiring';
import { LockStep, lockStepDriver } from '../../../host-tools/simulation/espruino/lock-step';
import { describeOnEspruino } from '../../support/conditions';
import { sentence } from '../position/support';
import { bench, ble, lora } from '../radios/bench';

const HERE = { x: 0, y: 0 };
const ORIGIN = { lat: 52, lon: 4 };
/** Both are longer than 64 bytes. The place is 111.3 m north of the origin. */
const ONE_SECOND =
  sentence('GNRMC,120000.00,A,5200.06000,N,00400.00000,E,0.117,123.45,180315,,,A') +
  sentence('GNGGA,120000.00,5200.06000,N,00400.00000,E,1,12,0.91,1112.6,M,-21.3,M,,');
const FIX = { x: 0, y: expect.closeTo(111.3, 0) };

const interpreters = [];
afterEach(() => Promise.all(interpreters.splice(0).map((interpreter) => interpreter.stop())));

/** The board, and one other radio that hears it. `wiredPins` are where its parts really are. */
async function switchOn(
  options,
  { radio = undefined, family = undefined, hasPosition = !options.gps, wiredPins = options.pins, other = ble('nrf52') },
) {
  const image = await buildImage(options);
  const settings = { version: 1, id: 7, origin: ORIGIN, position: hasPosition ? HERE : undefined, radio };
  const fail = (error) => {
    throw new Error(String(error));
  };
  const board = async (site) => {
    const link = { tell: (...event) => interpreter.tell(...event) };
    const chips = attachChips(findBoard(options.board), image.radio, site, link, wiredPins, { family });
    const setupUart = jest.fn(chips.handlers.setupUart);
    const interpreter = new LockStep({
      name: options.board,
      clock: site.clock,
      clockRate: 1,
      driver: await lockStepDriver(),
      programs: [
        `require("Storage").write("geocast.json", '${JSON.stringify(settings)}'); host.on("ask", (code) => eval(code));`,
        await chipStubs(),
        image.code,
      ],
      handlers: { ...chips.handlers, setupUart },
      onPrint: fail,
      onThrow: fail,
      onFailure: fail,
    });
    interpreters.push(interpreter);
    return { chips, chip: chips.radio, setupUart, ask: (code) => interpreter.call('ask', code) };
  };
  const { clock, stations } = await bench([other, board]);
  const playGps = (seconds) => {
    for (let second = 0; second < seconds; second++, clock.run(1000)) stations[1].chips.feedGps(ONE_SECOND);
  };
  return { ...stations[1], clock, playGps, other: stations[0] };
}

describeOnEspruino('an ESP32', () => {
  test.each(['esp32-2v29', 'esp32-master'])('%s: a phone can connect, but gets no console', async (family) => {
    const { chip, clock, other, ask } = await switchOn({ board: 'esp32' }, { family });
    clock.run(100);
    expect([chip.connectPhone(), chip.hasPhoneTheConsole]).toEqual([true, false]);
    clock.run(2000);
    const heardBefore = other.heard.length;
    clock.run(60_000);
    expect(other.heard.length).toBeGreaterThan(heardBefore);
    expect([chip.hasPhoneTheConsole, ask('geocast.faults')]).toEqual([false, {}]);
  });

  test('one that has nothing to send stops the adverts that its stack starts, also after a phone has left', async () => {
    const { chip, clock } = await switchOn({ board: 'esp32' }, { hasPosition: false });
    clock.run(100);
    expect(chip.connectPhone()).toBe(true);
    clock.run(2000);
    chip.disconnectPhone();
    clock.run(10);
    expect(chip.connectPhone()).toBe(false);
    const untouched = await switchOn({ board: 'esp32' }, { hasPosition: false });
    untouched.clock.run(2000);
    expect(untouched.chip.connectPhone()).toBe(false);
  });
});

describeOnEspruino('an nRF52840 DK', () => {
  const DK = { board: 'nrf52840dk' };

  test("sets up its console's UART, which Espruino leaves off while no terminal is open", async () => {
    expect((await switchOn(DK, {})).setupUart.mock.calls).toEqual([['Serial1', 9600, 8]]);
  });

  test('sends at the stored power, and at no moment takes a phone', async () => {
    const radio = radioSettings({ board: findBoard(DK.board), radio: 'ble', txPowerDbm: -20 });
    const { chip, clock, other } = await switchOn(DK, { radio });
    for (let ms = 0; ms < 10_000; ms += 10, clock.run(10)) expect(chip.connectPhone()).toBe(false);
    expect([chip.txPowerDbm, other.heard.length > 0]).toEqual([-20, true]);
  });
});

describeOnEspruino('a board with an SX1262, heard by an SX127x', () => {
  const radio = { band: 'EU868', txPowerDbm: -5 };
  const other = lora({ band: 'EU868' });

  test('a T-Beam with moved pins gets a fix from sentences that its UART cuts, and beacons at the stored power', async () => {
    const options = { board: 't-beam-sx1262', gps: true, pins: { gpsRx: 36, cs: 13, busy: 35, dio1: 25, sda: 4 } };
    const board = await switchOn(options, { radio, other });
    const powers = new Set();
    board.chip.onTransmission = ({ powerDbm }) => powers.add(powerDbm);
    board.playGps(15);
    expect([board.ask('geocast.mote.position()'), board.ask('geocast.faults')]).toEqual([FIX, {}]);
    expect([[...powers], board.other.heard.length > 0]).toEqual([[-5], true]);
    const miswired = await switchOn(options, { radio, other, wiredPins: {} });
    expect(miswired.ask('geocast.faults')).toEqual({ radio: expect.stringContaining('no SX1262 answers') });
  });

  test('a XIAO sends and receives without ever raising D1, which would stop its image after a reset', async () => {
    const board = await switchOn({ board: 'xiao-sx1262' }, { radio, other });
    const onEdge = jest.fn();
    board.chip.onInterrupt(onEdge);
    board.ask('global.frames = []; geocast.driver.listen((frame) => frames.push(frame))');
    board.other.send('hello');
    board.clock.run(5000);
    expect([board.ask('frames'), board.other.heard.length > 0]).toEqual([['hello'], true]);
    expect(onEdge).not.toHaveBeenCalled();
  });
});
