import { mkdtempSync } from 'node:fs';
import { runScript } from '../../../bench/interpreter/run-script';
import { buildImage } from '../../../host-tools/image/build';
import { describeOnEspruino } from '../../support/conditions';
import { scratchFolder } from '../../support/scratch';

const scratch = scratchFolder();
const SETTINGS = {
  version: 1,
  id: 7,
  position: { x: 10, y: 20 },
  origin: { lat: 52, lon: 4 },
  radio: { band: 'EU868' },
};
const HOST_RADIO = '{ frameMs: 20, listen() {}, requestTurn() {}, close() {} }';

/** Boots the image with `stored` in Storage, and gives what `after` passed to `tell`. It must call `done`. */
async function boot(
  options,
  { stored = {}, before = '', after = 'tell(geocast.faults); done();', folder = undefined } = {},
) {
  const files = { 'geocast.json': JSON.stringify(SETTINGS), ...stored };
  const writes = Object.entries(files).flatMap(([name, text]) =>
    text === undefined ? [] : [`require("Storage").write("${name}", ${JSON.stringify(text)});`],
  );
  const script = `function done() { clearInterval(); quit(); } function tell(value) { print("told " + JSON.stringify(value)); } ${writes.join('')} ${before}
    eval(require("fs").readFileSync("image")); ${after}`;
  const lines = await runScript(script, {
    files: { image: (await buildImage(options)).code },
    folder,
    timeoutMs: 100_000,
  });
  expect(lines.filter((line) => line.startsWith('Uncaught') && !line.includes('on purpose'))).toEqual([]);
  return lines
    .filter((line) => line.startsWith('told '))
    .map((line) => JSON.parse(line.slice(5).replace('undefined', 'null')));
}

const PUCK = { board: 'puckjs', gps: true };
const ESP32 = { board: 'esp32' };
const SPY = `var calls = [];
  function spy(name) { return function () { calls.push([name].concat(arguments)); }; }
  global.NRF = { setServices: spy("setServices"), sleep: spy("sleep"), setScan: spy("setScan"), wake() {}, on() {} };
  E.enableWatchdog = spy("watchdog"); E.setConsole = spy("setConsole");
  Modules.addCached("Wifi", "exports.stopAP = spy('stopAP')");
  Modules.addCached("TelnetServer", "exports.setOptions = spy('telnet')");`;

describeOnEspruino('the image at boot', () => {
  test('starts from its stored settings, reports an absent radio, and leaves one global', async () => {
    const after = `tell([geocast.version, geocast.board, geocast.mote.settings.id, geocast.mote.position(), geocast.faults]);
      tell(Object.keys(global).filter((name) => name.length < 3 && name != "E" && !(global[name] instanceof Pin))); done();`;
    const { version } = await buildImage(PUCK);
    expect(await boot(PUCK, { after })).toEqual([
      [version, 'puckjs', 7, { x: 10, y: 20 }, { radio: 'no Bluetooth on this board' }],
      [],
    ]);
  });

  test.each([
    ['no settings', undefined, /no settings/],
    ['half-written settings', '{"version":1,"id', /no settings/],
    ['settings of a later version', JSON.stringify({ ...SETTINGS, version: 2 }), /version 2/],
    ['a setting past its limit', JSON.stringify({ ...SETTINGS, id: 20000 }), /id must be/],
  ])('with %s it says why there is no mote', async (_, text, cause) => {
    const after = 'tell([!!geocast.mote, geocast.faults.start]); done();';
    expect(await boot(PUCK, { stored: { 'geocast.json': text }, after })).toEqual([
      [false, expect.stringMatching(cause)],
    ]);
  });

  test('counts boots, also after a power cut has lost the count that was being written', async () => {
    const folder = mkdtempSync(scratch.path('flash'));
    const after = 'tell(geocast.mote.settings.boot); done();';
    const counts = [];
    for (const before of ['', '', '', 'require("Storage").erase("geocast.boot0");', '']) {
      counts.push(...(await boot(PUCK, { folder, before, after })));
    }
    expect(counts).toEqual([1, 2, 3, 4, 5]);
  });

  test('seeds the generator anew for each mote and each boot', async () => {
    const after = 'tell(Math.random()); geocast.restart(); tell(Math.random()); done();';
    const other = { 'geocast.json': JSON.stringify({ ...SETTINGS, id: 8 }) };
    const draws = [...(await boot(PUCK, { after })), ...(await boot(PUCK, { after, stored: other }))];
    expect(new Set(draws).size).toBe(4);
  });

  test('an nRF52 starts the watchdog and closes the BLE console before it scans, even with no settings', async () => {
    const after = 'tell(calls); done();';
    const closing = [['watchdog', 30, true], ['setServices', {}, { uart: false }], ['sleep']];
    const [calls] = await boot(PUCK, { before: SPY, after });
    expect(calls.slice(0, 3)).toEqual(closing);
    expect(calls.at(-1)[0]).toBe('setScan');
    expect(await boot(PUCK, { before: SPY, after, stored: { 'geocast.json': undefined } })).toEqual([closing]);
  });

  test('an ESP32 also closes telnet and the access point, and keeps the console on the cable', async () => {
    const [calls] = await boot(ESP32, { before: SPY, after: 'tell(calls); done();' });
    expect(calls).toEqual(
      expect.arrayContaining([
        ['setConsole', expect.any(String), { force: true }],
        ['telnet', { mode: 'off' }],
        ['stopAP'],
      ]),
    );
    // It races with the stack, and can crash the board at every boot.
    expect(calls.map(([name]) => name)).not.toContain('setServices');
  });

  test('an ESP32 takes the console back from a phone that came before the image', async () => {
    const [calls] = await boot(ESP32, {
      before: `${SPY} E.getConsole = () => "Bluetooth";`,
      after: 'tell(calls); done();',
    });
    expect(calls).toContainEqual(['setConsole', 'Serial1', { force: true }]);
  });

  test("takes its position from the GPS, but not while it is on the host's medium", async () => {
    const stored = { 'geocast.json': JSON.stringify({ ...SETTINGS, position: undefined }) };
    const body = 'GPGGA,120000,5200.0600,N,00400.0000,E,1,08,0.9,5.0,M,,M,,';
    const sum = [...body]
      .reduce((all, char) => all ^ char.charCodeAt(0), 0)
      .toString(16)
      .padStart(2, '0');
    const before = `global.Serial = function () { return global.uart = { setup() {} }; };
      function fix() { uart.emit("data", "$${body}*${sum}\\r\\n"); }`;
    const after = `var steps = [
        () => { tell([geocast.gps.fix, geocast.mote.position()]); fix(); },
        () => { tell([geocast.gps.fix, geocast.mote.position()]); geocast.restart({ radio: ${HOST_RADIO}, settings: { id: 2 } }); fix(); },
        () => { tell([geocast.gps, geocast.mote.position()]); geocast.restart(); fix(); },
        () => { tell([geocast.gps.fix, geocast.mote.position()]); done(); }];
      function next() { steps.shift()(); if (steps.length) setTimeout(next, 1); } next();`;
    // A thousandth of a degree of latitude is 111.3 m here.
    const fixed = [true, { x: 0, y: expect.closeTo(111.3, 0) }];
    expect(await boot(PUCK, { stored, before, after })).toEqual([[false, null], fixed, [null, null], fixed]);
  });

  test('an image for a key does not start without the key, and reports a LoRa chip that is absent', async () => {
    const options = { board: 't-beam', key: true, gps: true, backbone: true };
    expect(await boot(options)).toMatchObject([{ start: expect.stringMatching(/no network key/) }]);
    const after =
      'setInterval(() => { if (geocast.faults.radio) { tell([!!geocast.mote, geocast.faults]); done(); } }, 10);';
    expect(await boot(options, { stored: { 'geocast.key': 'k'.repeat(32) }, after })).toEqual([
      [true, { radio: expect.stringMatching(/no SX127x/) }],
    ]);
  });

  test('restarts give back all their memory', async () => {
    const after = `function usage() { geocast.restart(); return process.memory().usage; }
      usage(); var first = usage(); for (var i = 0; i < 10; i++) usage(); var last = usage(); tell(last - first); done();`;
    const [growth] = await boot(PUCK, {
      before: `var i, first, last; global.NRF = { sleep() {}, setScan() {} };`,
      after,
    });
    expect(growth).toBe(0);
  });
});

describeOnEspruino("the user's application", () => {
  const app = scratch.write(
    'app.ts',
    `import { type Application, circleAt } from 'geocast/firmware';
    if (global.failIn === 'top level') throw new Error('top level');
    // Names that the firmware also uses in private.
    const own = JSON.parse('{"signerFor":1,"openRadio":2}');
    const application: Application = (mote) => {
      if (global.failIn === 'start') throw new Error('start');
      mote.on('delivery', () => { throw new Error('listener'); });
      mote.on('delivery', (delivery) => tell([delivery.payload, own.signerFor, { openRadio: own.openRadio }]));
      setInterval(() => global.ticks++, 1);
      setTimeout(() => { throw new Error('on purpose'); }, 0);
      global.region = circleAt(mote, { lat: 52, lon: 4 }, 50);
    };
    export default application;`.replace(/\btell\(/, 'global.tell('),
  );
  const options = { ...ESP32, app };
  /** Puts the mote on a quick radio, and sends to itself as soon as it is ready. */
  const afterSending = (report) => `
    var radio = { frameMs: 2, listen() {}, requestTurn: (take, done) => take() && setTimeout(done, 1), close() {} };
    geocast.restart({ radio: radio, settings: geocast.stored });
    function send() {
      if (!geocast.mote.send({ x: 10, y: 20, radius: 5 }, "hi").ok) return setTimeout(send, 20);
      setTimeout(() => { tell(${report}); done(); }, 20);
    } send();`;

  test.each(['top level', 'start'])('an exception at its %s is reported, and the mote routes', async (failIn) => {
    const after = afterSending('[geocast.faults.app, geocast.mote.counters.delivered]');
    expect(await boot(options, { before: `global.failIn = "${failIn}";`, after })).toEqual([[failIn, 1]]);
  });

  test('exceptions in its listeners and timers stop nothing, and its property names are kept', async () => {
    const after = afterSending('[geocast.mote.counters.appErrors, region.radius]');
    expect(await boot(options, { after })).toEqual([
      ['hi', 1, { openRadio: 2 }],
      [1, 50],
    ]);
  });

  test('a restart ends its timers', async () => {
    const after = `global.ticks = 0; global.failIn = "start"; geocast.restart(); setTimeout(() => { tell(ticks); done(); }, 20);`;
    expect(await boot(options, { after })).toEqual([0]);
  });
});
