import { BOARDS, checkPins, findBoard, radioSettings, withPins } from '../../boards';
import { InputError } from '../../host-tools/errors';

describe('pins', () => {
  // From examples/Factory/utilities.h in LilyGO's LoRa-Series, and Meshtastic's variant for Seeed's kit.
  test.each([
    ['t-beam', { sck: 5, miso: 19, mosi: 27, cs: 18, reset: 23, dio0: 26 }],
    ['t-beam-sx1262', { sck: 5, miso: 19, mosi: 27, cs: 18, reset: 23, dio1: 33, busy: 32 }],
    ['xiao-sx1262', { sck: 8, miso: 9, mosi: 10, cs: 4, reset: 2, dio1: 1, busy: 3, rxEnable: 5 }],
  ])("%s's radio is where its maker put it", (name, pins) => expect(findBoard(name).lora).toEqual(pins));

  test.each(BOARDS)('$name can use its own, with every radio and a GPS', (board) => {
    for (const radio of board.radios) expect(() => checkPins(board, {}, { radio, gps: true })).not.toThrow();
  });

  test("every part's pins can be moved, and the board's description stays", () => {
    const board = findBoard('t-beam-sx1262');
    const wired = withPins(board, { gpsRx: 35, gpsTx: 0, busy: 36, scl: 4 });
    expect(wired).toMatchObject({ gps: { rx: 35, tx: 0 }, lora: { busy: 36, cs: 18 }, powerChip: { sda: 21, scl: 4 } });
    expect([Object.keys(wired.lora), board.lora.busy]).toEqual([Object.keys(board.lora), 32]);
  });

  test.each([
    ['puckjs', { cs: 1 }, 'puckjs has no pin "cs" to move: choose from gpsRx'],
    ['t-beam', { busy: 4 }, 'has no pin "busy"'],
    ['esp32', { gpsRx: 40 }, 'from 0 to 39'],
    ['esp32', { gpsRx: 1.5 }, 'a whole number'],
    ['esp32', { gpsRx: 17 }, 'D17 cannot be both gpsRx and gpsTx'],
    ['esp32', { gpsTx: 6 }, 'D6 cannot be both the flash memory and gpsTx'],
    ['esp32c3', { gpsRx: 18 }, 'D18 cannot be both the console and gpsRx'],
    ['puckjs', { gpsRx: 29 }, 'D29 cannot be both the console and gpsRx'],
    ['nrf52840dk', { gpsRx: 8 }, 'D8 cannot be both the console and gpsRx'],
    ['t-beam', { cs: 35 }, 'cs cannot be D35, which is only an input'],
    ['t-beam', { gpsRx: 21 }, 'D21 cannot be both gpsRx and sda'],
    ['xiao-ble', { gpsRx: 1 }, 'it stops the image'],
  ])('%s refuses %j', (name, pins, cause) => {
    const board = findBoard(name);
    const check = () => checkPins(board, pins, { radio: board.radios[0], gps: true });
    expect(check).toThrow(InputError);
    expect(check).toThrow(cause);
  });

  test('the pins of a radio that is not in use are free', () => {
    expect(() => checkPins(findBoard('esp32'), { gpsRx: 18 }, { radio: 'ble', gps: true })).not.toThrow();
  });
});

describe('transmit power', () => {
  const settingsFor = (name, band, txPowerDbm) =>
    radioSettings({ board: findBoard(name), radio: band ? 'lora' : 'ble', lora: band && { band }, txPowerDbm });

  test.each([
    ['puckjs', undefined, -40],
    ['puckjs', undefined, 0],
    ['xiao-ble', undefined, 8],
    ['t-beam', 'EU868', 2],
    ['t-beam', 'AS923', 13],
    ['xiao-sx1262', 'US915', -9],
  ])('%s, band %s: %d dBm is stored', (name, band, txPowerDbm) => {
    expect(settingsFor(name, band, txPowerDbm)).toEqual({ band, txPowerDbm });
  });

  test.each([
    ['puckjs', undefined, 8, 'one of -40, -20, -16, -12, -8, -4, 0, 4 dBm'],
    ['puckjs', undefined, -10, 'one of'],
    ['esp32', undefined, 0, "cannot set the transmit power of esp32's Bluetooth"],
    ['t-beam', 'EU868', 1, 'from 2 to 14 dBm in the band EU868'],
    ['t-beam', 'AS923', 14, 'from 2 to 13 dBm in the band AS923'],
    ['t-beam-sx1262', 'EU433', 11, 'from -9 to 10 dBm'],
    ['t-beam-sx1262', 'EU868', 2.5, 'a whole number'],
  ])('%s, band %s: %d dBm is refused', (name, band, txPowerDbm, cause) => {
    expect(() => settingsFor(name, band, txPowerDbm)).toThrow(cause);
  });

  test('an nRF52840, which keeps its power through flashing, is always told one', () => {
    expect([settingsFor('xiao-ble'), settingsFor('puckjs')]).toEqual([{ txPowerDbm: 0 }, undefined]);
  });
});

test('only a network that is known to have no ESP32 sends fewer BLE copies', () => {
  const copiesAmong = (names) =>
    radioSettings({ board: findBoard('puckjs'), radio: 'ble', networkBoards: names?.map(findBoard) })?.copies;
  expect([['puckjs', 'microbit2'], ['puckjs', 'esp32c3'], undefined].map(copiesAmong)).toEqual([
    2,
    undefined,
    undefined,
  ]);
});

test.each(BOARDS.filter(({ family }) => family === 'esp32'))(
  '$name is known on each generation of its builds, and has the memory that Bluetooth leaves',
  ({ espruinoBoards, variables }) => {
    expect(espruinoBoards.join()).toMatch(/_IDF4.*_IDF5/);
    expect(variables).toBeLessThanOrEqual(2500);
  },
);

test("an ESP32-C3 is not looked for behind a bridge chip, where Espruino's console is not", () => {
  expect(findBoard('esp32c3').usbIds).toEqual(['303a:1001']);
});
