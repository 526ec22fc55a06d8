import type { Site } from '../../formats/layout/types';
import { pointText } from '../replay/coordinates';
import { explain, missReasons, placeInTree } from '../replay/explain';
import { endStop, type Moment, queueAt, stopOf, targetsOf } from '../replay/moment';
import { positionOf } from '../replay/network';
import { periodOf, radioSpans } from '../replay/radio';
import { countUpTo, type EventIndex, type Run } from '../replay/recording';
import { counted, duration } from '../replay/words';
import { byId, changeDetector, chip, element, refill, setText } from './dom';
import type { MapView } from './map';
import { moteChip } from './mote-chip';
import type { Player } from './player';
import type { Shown, Store } from './state';

const LISTED_EVENTS = 200;

const HAS_HOLE = ' It has a hole: a geocast to there fails over.';

const note = (text: string): HTMLElement => element('p', 'quiet', text);
const withId = (id: string, made: HTMLElement): HTMLElement => Object.assign(made, { id });

/** The selected mote: its neighbours, its send queue at the moment shown, and why it took each step. */
export class Inspector {
  private readonly radioChanged = changeDetector();
  private radioText = '';

  constructor(
    private readonly store: Store,
    private readonly map: MapView,
    private readonly player: Player,
  ) {
    byId('find-form').addEventListener('submit', (event) => {
      event.preventDefault();
      this.find(byId<HTMLInputElement>('find').value.trim());
    });
    store.onRender((shown) => {
      const { selected } = store.state;
      setText(byId('mote-heading'), selected ? `Mote ${selected.id}` : 'Mote');
      const idle = 'Click a mote to see its neighbours, its send queue, and why it took each step.';
      refill(byId('mote'), selected ? this.describe(selected, shown) : [note(idle)]);
    });
  }

  private find(wanted: string): void {
    const { sites, header } = this.store.state.recording;
    const site = sites.get(wanted) ?? header.sites.find(({ id }) => id.toLowerCase().includes(wanted.toLowerCase()));
    setText(byId('find-error'), site ? '' : `There is no mote “${wanted}”.`);
    if (!site || wanted === '') return;
    this.map.show(site);
    this.map.element.focus();
  }

  private describe(site: Site, shown: Shown): HTMLElement[] {
    const { origin } = this.store.state.recording.header;
    const stack = this.map.camera.field.stacks.get(site)?.sites.map(({ id }) => id);
    const position = positionOf(site, shown.network.tracks);
    const height = position.z === undefined ? '' : `, ${position.z} m up`;
    const status = `At ${pointText(position, origin)}${origin ? '' : ' m'}${height}. ${this.statusOf(site, shown)}`;
    const place = shown.network.tree.get(site.id);
    return [
      withId('mote-status', element('p', '', status)),
      ...(place ? [withId('tree', element('p', '', placeInTree(place) + (place.hole ? HAS_HOLE : '')))] : []),
      ...(shown.faults.get(site.id)?.faults ?? []).map((fault) => element('p', 'error', `Fault: ${fault}`)),
      ...(stack ? [element('h3', '', 'At this position'), withId('stack', this.moteChips('stack', stack))] : []),
      element('h3', '', 'Neighbours'),
      this.neighboursOf(site, shown),
      element('h3', '', 'Send queue at this moment'),
      withId('queue', this.queueOf(site, shown.moment)),
      element('h3', '', shown.moment ? 'What it did, and why' : 'Events'),
      withId('steps', this.stepsOf(site, shown.moment)),
      ...this.radioOf(site, shown.moment?.run),
    ];
  }

  private statusOf(site: Site, { moment, network }: Shown): string {
    const { recording } = this.store.state;
    const power = network.off.has(site.id) ? 'It has no power.' : '';
    if (!moment) return power;
    if (moment.missed.includes(site))
      return `In the region, and missed. ${missReasons(recording, moment.run)(site.id)}`;
    if (moment.reached.includes(site)) return `In the region, and reached. ${power}`;
    if (moment.silent.includes(site)) return 'In the region. It reports nothing, so whether it was reached is unknown.';
    if (targetsOf(recording, moment.run).has(site)) return `In the region, not yet reached. ${power}`;
    return `${moment.run.send ? 'Outside the region. ' : ''}${power}`;
  }

  private moteChips(group: string, ids: readonly string[]): HTMLElement {
    const { selected } = this.store.state;
    const sorted = ids.toSorted((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    const chips = sorted.map((id) => {
      const button = moteChip(this.store, this.map, id, group);
      if (id === selected?.id) button.ariaCurrent = 'true';
      return button;
    });
    return element('div', 'chips', ...(chips.length > 0 ? chips : ['none']));
  }

  private neighboursOf({ id }: Site, { network }: Shown): HTMLElement {
    const known = network.neighbours.get(id);
    if (!known) return note('It has reported none.');
    const others = known.linked.filter((peer) => !known.planar.includes(peer));
    const place = network.tree.get(id);
    const row = (name: string, ids: string[]): HTMLElement[] => {
      const group = name.toLowerCase();
      return [element('span', '', name), withId(group, this.moteChips(group, ids))];
    };
    return element(
      'div',
      'neighbours',
      ...(place?.parent === undefined ? [] : row('Parent', [place.parent])),
      ...(place
        ? row(
            'Children',
            place.children.map((child) => child.id),
          )
        : []),
      ...row('Planar', known.planar),
      ...row('Others', others),
    );
  }

  /** The mote's row of the timeline, in words. */
  private radioOf({ id }: Site, run: Run | undefined): HTMLElement[] {
    const { recording } = this.store.state;
    if (!run || recording.packets.length === 0) return [];
    if (this.radioChanged(id, run, run.last)) {
      const spans = radioSpans(recording, [id], periodOf(recording, run)).get(id) ?? [];
      const count = (...wanted: string[]): number => spans.filter(({ activity }) => wanted.includes(activity)).length;
      this.radioText = `Sent ${counted(count('sends', 'beacon'), 'packet')}, heard ${count('hears')}, and lost ${count('collision')} to collisions.`;
    }
    return [element('h3', '', 'Radio during this geocast'), withId('radio-use', element('p', '', this.radioText))];
  }

  private queueOf({ id }: Site, moment: Moment | undefined): HTMLElement {
    const queue = queueAt(this.store.state.recording, id, moment?.upTo ?? Infinity);
    if (!queue) return note('The trace does not tell.');
    if (queue.length === 0) return note('Empty.');
    const row = (cell: 'th' | 'td', texts: string[]): HTMLElement =>
      element('tr', '', ...texts.map((text) => element(cell, '', text)));
    const rows = queue.map(({ kind, peer, geocast, parked }) => {
      return row('td', [
        kind,
        peer,
        geocast === moment?.run.name ? 'this one' : geocast,
        !parked ? 'pending' : kind === 'receipt' ? 'awaited' : 'parked',
      ]);
    });
    const heading = element('thead', '', row('th', ['Message', 'Peer', 'Geocast', 'State']));
    return element('table', '', heading, element('tbody', '', ...rows));
  }

  private stepsOf({ id }: Site, moment: Moment | undefined): HTMLElement {
    const { events, eventsOfMote } = this.store.state.recording;
    const run = moment?.run;
    const frames = new Set(run?.frames);
    const belongs = (index: EventIndex): boolean => {
      const event = events[index];
      if (!run) return event.type !== 'frame' && !('geocast' in event);
      return event.type === 'frame' ? frames.has(index) : !('geocast' in event) || event.geocast === run.name;
    };
    const all = eventsOfMote.get(id) ?? [];
    const [first, end] = (run ? [run.first - 1, run.last] : [-1, Infinity]).map((upTo) =>
      countUpTo(all, upTo, (index) => index),
    );
    const indices = all.slice(first, end).filter(belongs).slice(-LISTED_EVENTS);
    if (indices.length === 0) return note(run ? 'It took no part in this geocast.' : 'None.');
    return element('ol', '', ...indices.map((index) => this.stepItem(index, moment)));
  }

  private stepItem(index: EventIndex, moment: Moment | undefined): HTMLElement {
    const { recording } = this.store.state;
    const event = recording.events[index];
    const { what, why } = explain(recording, moment?.run, index);
    const words = [element('span', '', what), ...(why ? [element('span', 'quiet', why)] : [])];
    if (!moment) return element('li', '', element('time', '', duration(event.atMs)), ...words);
    const stop = stopOf(moment.run, index);
    const place = stop === 0 ? 'start' : stop === endStop(moment.run) ? 'end' : `frame ${stop}`;
    const button = chip(place, `stop ${index} ${stop}`, () => this.player.goTo(stop));
    button.title = 'Go to this moment';
    const isStep = event.type === 'decision' && event.outcome !== 'acked';
    return element('li', `${isStep ? 'step' : ''} ${index > moment.upTo ? 'later' : ''}`, button, ...words);
  }
}
