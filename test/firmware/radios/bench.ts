import { join } from 'node:path';
import { findBoard } from '../../../boards';
import { bleRadio } from '../../../firmware/radios/ble';
import { loraRadio } from '../../../firmware/radios/lora';
import { sx1262 } from '../../../firmware/radios/sx1262';
import { sx127x } from '../../../firmware/radios/sx127x';
import { attachChips } from '../../../host-tools/simulation/chips/attach';
import { Sx1262Model } from '../../../host-tools/simulation/chips/sx1262';
import { byteTools, NrfModel } from '../../../host-tools/simulation/chips/nrf';
import { Sx127xModel } from '../../../host-tools/simulation/chips/sx127x';
import { chipStubs, wireNrf } from '../../../host-tools/simulation/chips/wiring';
import { LockStep, lockStepDriver } from '../../../host-tools/simulation/espruino/lock-step';
import { bundle } from '../../../host-tools/image/bundle';
import { PACKAGE_ROOT } from '../../../host-tools/package-root';
import { VirtualClock } from '../../../host-tools/simulation/clock';
import { Medium } from '../../../host-tools/simulation/medium';
import { nodePlatform } from '../../../host-tools/simulation/node-platform';
import { seededRandom } from '../../../host-tools/simulation/random';
import { unitDisk } from '../../../host-tools/simulation/topology';

// A maker turns a place on the medium into `{ radio, chip }`.

export const bytes = (length, first = 0) => String.fromCharCode(...Array.from({ length }, (_, i) => (first + i) & 255));

/** Radios that all hear each other, with no mote above them. Each station gathers what it hears. */
export async function bench(makers, faults = {}) {
  const clock = new VirtualClock();
  const points = makers.map(() => ({ x: 0, y: 0 }));
  const medium = new Medium(unitDisk(points, 1), clock, seededRandom(1), faults);
  const stations = [];
  for (const [index, make] of makers.entries()) {
    const site = { clock, antenna: medium.antenna(index), random: seededRandom(2, index) };
    const station = { ...(await make(site, nodePlatform(clock, site.random))), site, heard: [] };
    station.listen = () => station.radio.listen((frame) => station.heard.push(frame));
    /** Sends these frames back to back, and gives an object that counts the finished turns. */
    station.send = (...frames) => {
      const progress = { done: 0 };
      const next = () => {
        if (progress.done === frames.length) return;
        station.radio.requestTurn(
          () => frames[progress.done],
          () => next(progress.done++),
        );
      };
      next();
      return progress;
    };
    if (station.radio) station.listen();
    stations.push(station);
  }
  clock.run(150);
  const wait = (frames) => clock.run(frames * stations[0].radio.frameMs);
  return { clock, medium, stations, wait };
}

export const ble =
  (family, settings = undefined) =>
  (site, platform) => {
    const chip = new NrfModel(site, family);
    return { chip, radio: bleRadio(platform, chip, byteTools, settings) };
  };

export const LORA_CHIPS = { sx127x: [sx127x, Sx127xModel], sx1262: [sx1262, Sx1262Model] };

export const lora =
  (settings, chipName = 'sx127x', variant = undefined) =>
  (site, platform) => {
    const [driver, Model] = LORA_CHIPS[chipName];
    const chip = new Model(site, variant);
    const sent = [];
    const faults = [];
    chip.onTransmission = (transmission) => sent.push(transmission);
    return { chip, sent, faults, radio: loraRadio(platform, driver, chip, settings, (fault) => faults.push(fault)) };
  };

const source = (file) => JSON.stringify(join(PACKAGE_ROOT, 'firmware', `${file}.ts`));
const ENTRY = `
  import { espruinoPlatform as platform } from ${source('espruino/platform')};
  import { bleRadio } from ${source('radios/ble')};
  import { loraRadio } from ${source('radios/lora')};
  import { powerRails } from ${source('radios/power-rails')};
  import { polled, spiBus, sx1262Bus } from ${source('radios/spi-bus')};
  import { sx1262 } from ${source('radios/sx1262')};
  import { sx127x } from ${source('radios/sx127x')};
  let radio;
  host.on('ble', () => (radio = bleRadio(platform, NRF, E)).frameMs);
  host.on('lora', (board, settings) => {
    const pins = board.lora;
    if (board.powerChip) powerRails(board.powerChip);
    const bus = pins.busy ? sx1262Bus(pins) : spiBus(pins, pins.dio0);
    if (board.skipBootPin) polled(bus);
    radio = loraRadio(platform, pins.busy ? sx1262 : sx127x, bus, settings, (fault) => host.tell('fault', fault));
    return radio.frameMs;
  });
  host.on('listen', () => radio.listen((frame) => host.tell('frame', frame)));
  host.on('turn', () => radio.requestTurn(() => host.call('take') || undefined, () => host.tell('done')));
  host.on('close', () => radio.close());
  host.on('memory', () => process.memory().usage);`;

let drivers;
const interpreters = [];
afterEach(() => Promise.all(interpreters.splice(0).map((interpreter) => interpreter.stop())));

/** A minified driver in an interpreter of its own, behind the same contract. */
async function onEspruino(clock, wire, start) {
  drivers ??= bundle({ entry: 'entry', generated: { entry: ENTRY }, globals: ['host'] });
  const callbacks = {};
  const faults = [];
  const fail = (error) => {
    throw new Error(String(error));
  };
  const interpreter = new LockStep({
    name: start[0],
    clock,
    clockRate: 1,
    driver: await lockStepDriver(),
    programs: [await chipStubs(), (await drivers).text],
    handlers: {
      ...wire({ tell: (...event) => interpreter.tell(...event) }),
      frame: (frame) => callbacks.onFrame(frame),
      take: () => callbacks.take(),
      done: () => clock.after(0, callbacks.done),
      fault: (fault) => faults.push(fault ?? undefined),
    },
    onPrint: fail,
    onThrow: fail,
    onFailure: fail,
  });
  interpreters.push(interpreter);
  const callWith = (name, given) => {
    Object.assign(callbacks, given);
    interpreter.call(name);
  };
  const radio = {
    frameMs: interpreter.call(...start),
    listen: (onFrame) => callWith('listen', { onFrame }),
    requestTurn: (take, done) => callWith('turn', { take, done }),
    close: () => callWith('close'),
  };
  return { radio, faults, memory: () => interpreter.call('memory') };
}

export const bleOnEspruino = (family) => async (site) => {
  const chip = new NrfModel(site, family);
  return { chip, ...(await onEspruino(site.clock, (mote) => wireNrf(chip, mote), ['ble'])) };
};

export const loraOnEspruino =
  (settings, boardName, powerChip = undefined) =>
  async (site) => {
    const board = findBoard(boardName);
    let chips;
    const wire = (mote) => (chips = attachChips(board, 'lora', site, mote, {}, { powerChip })).handlers;
    const station = await onEspruino(site.clock, wire, ['lora', board, settings]);
    return { chip: chips.radio, axp: chips.axp, ...station };
  };
