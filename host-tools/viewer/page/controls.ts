import type { Point } from '../../../firmware/api';
import type { Site } from '../../formats/layout/types';
import type { Commands } from '../protocol';
import { parsePoints, pointText } from '../replay/coordinates';
import { positionAt } from '../replay/moment';
import { lastEventOf } from '../replay/recording';
import { post } from './connection';
import { byId, changeDetector, setText } from './dom';
import type { Store } from './state';

/** What can be done to a simulation: run its clock, and switch, move and drive the selected mote. */
export class Controls {
  private readonly speed = byId<HTMLSelectElement>('clock-speed');
  private readonly position = byId<HTMLInputElement>('mote-position');
  private readonly error = byId('control-error');
  private readonly changed = { speed: changeDetector(), position: changeDetector(), selected: changeDetector() };
  private isOff = false;

  constructor(private readonly store: Store) {
    const { kind, features = {} } = store.info;
    if (kind !== 'simulation') return;
    byId('clock').hidden = false;
    byId('move-form').hidden = !features.move;
    byId('pin-form').hidden = !features.pins;
    this.speed.addEventListener('input', () => void this.ask('clock', { speed: Number(this.speed.value) }));
    byId('power').addEventListener('click', () => this.togglePower());
    this.onSubmit('move-form', (site) => {
      const { origin } = store.state.recording.header;
      const points = parsePoints(this.position.value, origin);
      if (points.length === 1) void this.move(site, points[0]);
      else setText(this.error, `Give the position as ${origin ? 'lat, lon' : 'x, y'}.`);
    });
    this.onSubmit('pin-form', ({ id }) => {
      const pin = byId<HTMLInputElement>('pin').value.trim();
      store.showPresent();
      void this.ask('pin', { mote: id, pin, level: byId<HTMLInputElement>('level').valueAsNumber });
    });
    store.onRender(() => this.render());
  }

  togglePower(): void {
    const { selected } = this.store.state;
    if (!selected || this.store.info.kind !== 'simulation') return;
    this.store.showPresent();
    void this.ask('power', { mote: selected.id, on: this.isOff });
  }

  move({ id }: Site, { x, y }: Point): Promise<void> {
    this.store.showPresent();
    return this.ask('move', { mote: id, x, y });
  }

  private onSubmit(id: string, act: (site: Site) => void): void {
    byId(id).addEventListener('submit', (event) => {
      event.preventDefault();
      if (this.store.state.selected) act(this.store.state.selected);
    });
  }

  private async ask<Name extends keyof Commands>(name: Name, command: Commands[Name]): Promise<void> {
    setText(this.error, '');
    await post(name, command).catch((error) => setText(this.error, `Not done: ${(error as Error).message}`));
  }

  /** The controls act on the present, whatever moment the map shows. */
  private render(): void {
    const { recording, selected, clock } = this.store.state;
    if (clock) setText(byId('clock-time'), `${(clock.nowMs / 1000).toFixed(1)} s`);
    if (clock && this.changed.speed(clock.speed)) this.speed.value = String(clock.speed);
    if (this.changed.selected(selected)) setText(this.error, '');
    byId('mote-controls').hidden = !selected;
    if (!selected) return;
    this.isOff = lastEventOf(recording, selected.id, Infinity, 'power')?.on === false;
    setText(byId('power'), this.isOff ? 'Switch on' : 'Switch off');
    const position = positionAt(recording, selected, Infinity);
    if (this.changed.position(position)) this.position.value = pointText(position, recording.header.origin);
  }
}
