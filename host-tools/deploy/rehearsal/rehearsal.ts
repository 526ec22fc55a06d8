import { join, resolve } from 'node:path';
import { BOARDS } from '../../../boards';
import { unproject } from '../../../firmware/position/projection';
import { InputError } from '../../errors';
import type { Layout, Site } from '../../formats/layout/types';
import { checkNetwork, type NetworkDescription } from '../../formats/network';
import { placedLayout } from '../../formats/testbed-file/layout';
import { readTestbedDocument, readTestbedFile } from '../../formats/testbed-file/read';
import type { TestbedFile } from '../../formats/testbed-file/types';
import { chipStubs } from '../../simulation/chips/wiring';
import { VirtualClock } from '../../simulation/clock';
import { requireEspruino } from '../../simulation/espruino/binary';
import { lockStepDriver } from '../../simulation/espruino/lock-step';
import { Medium } from '../../simulation/medium';
import { topologyOf } from '../../simulation/options';
import { seededRandom } from '../../simulation/random';
import { filesOf, jobMaker } from '../flash/job';
import { findMote } from '../ports/locate';
import { claimFolder, portIn } from './folder';
import { pace } from './pace';
import { type PseudoTerminal, pseudoTerminal } from './pseudo-terminal';
import { StandIn, type StandInOptions, type StorageFiles } from './stand-in';
import { writeCopy } from './testbed-copy';

/** Who hears whom is `range`, `links`, or else the testbed file's `range`. */
export interface RehearsalOptions extends Pick<NetworkDescription, 'range' | 'links' | 'faults' | 'seed'> {
  /** For the ports, and the copy of the testbed file that names them. */
  folder: string;
  /** Start the boards as `geocast flash` would leave them, and not blank. */
  flashed?: boolean;
  /** Blank boards that no mote has. */
  spares?: number;
  /** How many times faster than the host's the boards' time runs, if the processor allows. Default 1. */
  speed?: number;
  onWarning?(text: string): void;
}

/** Each takes three processes and a pseudo-terminal. */
export const MAX_STAND_INS = 200;
const STREAM = { topology: 1, medium: 2, board: 3 };
/** With `maxRange` and nothing else to go by, the boards lie on one desk. */
const EVERYWHERE_METRES = 1e8;

function reachOf(file: TestbedFile, { range, links }: RehearsalOptions): Pick<NetworkDescription, 'range' | 'links'> {
  if (links) return { links, range };
  range ??= file.range ?? (file.settings.maxRange ? EVERYWHERE_METRES : undefined);
  if (range === undefined) throw new InputError('say who hears whom: give --range METRES or --links FILE');
  return { range };
}

/** A testbed's boards, played by stand-ins behind pseudo-terminals that share a modelled radio channel. */
export class Rehearsal {
  /** The motes' time. `clock.run` lets more of it pass at once. */
  readonly clock = new VirtualClock();
  /** Its stations are `standIns`, by index. */
  readonly medium: Medium;
  /** One for each mote of the file, in its order, and then the spares. */
  readonly standIns: StandIn[] = [];
  /** One more port, which `plugIntoCable` takes from board to board. */
  readonly cable: string;
  private readonly ports = new Map<StandIn, PseudoTerminal>();
  private readonly cleanUps: (() => unknown)[] = [];
  private onCable?: StandIn;
  private placement = '';

  /** Call `close` at the end. */
  static async start(testbedPath: string, options: RehearsalOptions): Promise<Rehearsal> {
    const { folder, spares = 0, onWarning = () => undefined } = options;
    const original = readTestbedFile(testbedPath);
    const count = original.motes.length + spares;
    if (count > MAX_STAND_INS) throw new InputError(`a rehearsal has at most ${MAX_STAND_INS} boards, not ${count}`);
    const reach = reachOf(original, options);
    checkNetwork({ layout: placedLayout(original, onWarning), ...reach });
    requireEspruino();

    const release = claimFolder(folder, testbedPath);
    let rehearsal: Rehearsal | undefined;
    try {
      const fits = BOARDS.filter(({ radios, sha256 }) => radios.includes(original.radio) && sha256);
      const board = original.motes.find((mote) => mote.board)?.board ?? fits[0].name;
      const copy = writeCopy(
        folder,
        { path: testbedPath, document: readTestbedDocument(testbedPath) },
        board,
        onWarning,
      );
      rehearsal = new Rehearsal(readTestbedFile(copy), { ...options, ...reach }, count);
      rehearsal.cleanUps.push(release);
      await rehearsal.powerUp(count);
      return rehearsal;
    } catch (error) {
      await (rehearsal ? rehearsal.close() : release());
      throw error;
    }
  }

  private constructor(
    /** The copy, which commands take in place of the original. */
    public file: TestbedFile,
    private readonly options: RehearsalOptions,
    count: number,
  ) {
    const nowhere = Array.from({ length: count }, () => []);
    this.medium = new Medium(nowhere, this.clock, seededRandom(options.seed ?? 1, STREAM.medium), options.faults);
    this.cable = join(options.folder, 'cable');
  }

  /** The board that was flashed as this mote; or else the one on the mote's port; or else a blank spare. */
  standIn(mote: string): StandIn {
    this.rereadFile();
    const { id, name, port } = findMote(this.file, mote);
    const portOf = (index: number): string => resolve(portIn(this.options.folder, index));
    const isSpare = (index: number): boolean => this.file.motes.every((each) => each.port !== portOf(index));
    const found =
      this.standIns.find(({ settings }) => settings?.id === id) ??
      this.standIns.find((_, index) => portOf(index) === port) ??
      this.standIns.find(({ settings }, index) => !settings && isSpare(index));
    if (!found) throw new InputError(`no stand-in is left for mote ${name}: start with more --spares`);
    return found;
  }

  /** The board runs on, and its port goes away. */
  async unplug(standIn: StandIn): Promise<void> {
    const port = this.ports.get(standIn);
    this.ports.delete(standIn);
    await port?.close();
  }

  async plug(standIn: StandIn): Promise<void> {
    if (this.ports.has(standIn)) return;
    const path = portIn(this.options.folder, this.standIns.indexOf(standIn));
    this.ports.set(standIn, await this.openPort(path, () => standIn));
  }

  plugIntoCable(standIn: StandIn): void {
    this.onCable = standIn;
  }

  async close(): Promise<void> {
    for (const cleanUp of this.cleanUps.splice(0).reverse()) await cleanUp();
  }

  private async openPort(path: string, board: () => StandIn | undefined): Promise<PseudoTerminal> {
    const port: PseudoTerminal = await pseudoTerminal(path, (bytes) => {
      const standIn = board();
      if (!standIn) return;
      // A board answers on the port that spoke to it last.
      standIn.onOutput = (text) => board() === standIn && port.write(text);
      standIn.type(bytes.toString('latin1'));
    });
    return port;
  }

  private async powerUp(count: number): Promise<void> {
    const { clock, file, medium, standIns, cleanUps } = this;
    const { folder, flashed, seed = 1, speed = 1, onWarning = () => undefined } = this.options;
    const [driver, stubs] = [await lockStepDriver(), await chipStubs()];
    const jobFor = flashed ? jobMaker(file) : undefined;
    for (let index = 0; index < count; index++) {
      const mote = file.motes[index];
      const files: StorageFiles = new Map();
      for (const [name, bytes] of jobFor && mote ? filesOf(await jobFor(mote)) : []) if (bytes) files.set(name, bytes);
      const random = seededRandom(seed, STREAM.board, index);
      const site = { clock, random, antenna: medium.antenna(index) };
      const [name, chip] = [portIn(folder, index), `stand-in-${index + 1}`];
      standIns.push(
        new StandIn({ ...site, name, chip, speed, driver, stubs, files, onPowerOn: this.onPowerOn, onWarning }),
      );
    }
    cleanUps.push(() => Promise.all(standIns.flatMap((standIn) => [this.unplug(standIn), standIn.close()])));
    for (const standIn of standIns) standIn.powerOn();
    clock.run(0);
    for (const standIn of standIns) await this.plug(standIn);
    this.plugIntoCable(standIns[0]);
    cleanUps.push((await this.openPort(this.cable, () => this.onCable)).close);

    let hasLagged = false;
    cleanUps.push(
      pace(clock, speed, () => {
        if (!hasLagged) onWarning("this computer has fallen behind, so the stand-ins' time ran slower for a while");
        hasLagged = true;
      }),
    );
  }

  private readonly onPowerOn: StandInOptions['onPowerOn'] = (settings) => {
    if (this.placement) this.rereadFile();
    this.place();
    const { pins, gps, position } = this.file.motes.find(({ id }) => id === settings?.id) ?? {};
    const { origin } = this.file.settings;
    return { pins, fix: gps && origin && position ? unproject(origin, position) : undefined };
  };

  private rereadFile(): void {
    try {
      this.file = readTestbedFile(this.file.path);
    } catch {
      // It is being edited, and the command that reads it next will name the fault.
    }
  }

  /** A board is carried to the place that it was flashed for. A blank one hears nothing. */
  private siteOf({ settings }: StandIn): Site | undefined {
    if (!settings) return undefined;
    const mote = this.file.motes.find(({ id }) => id === settings.id);
    const position = settings.position ?? mote?.position;
    return position && { ...position, z: mote?.z, id: mote?.name ?? String(settings.id) };
  }

  private place(): void {
    const placed = this.standIns.flatMap((standIn, station) => {
      const site = this.siteOf(standIn);
      return site ? [{ site, station }] : [];
    });
    if (JSON.stringify(placed) === this.placement) return;
    this.placement = JSON.stringify(placed);
    const { range, links, seed = 1 } = this.options;
    const layout: Layout = { sites: placed.map(({ site }) => site) };
    const { topology } = this.medium;
    topology.fill([]);
    topologyOf({ layout, range, links }, seededRandom(seed, STREAM.topology)).forEach((reaches, from) => {
      topology[placed[from].station] = reaches.map((reach) => ({ ...reach, to: placed[reach.to].station }));
    });
  }
}
