import type { Site } from '../../formats/layout/types';
import { pointText } from '../replay/coordinates';
import { duration, explain, missReasons } from '../replay/explain';
import { endStop, type Moment, queueAt, stopOf, targetsOf } from '../replay/moment';
import type { EventIndex } from '../replay/recording';
import { byId, chip, element, refill, setText } from './dom';
import type { MapView } from './map';
import type { Player } from './player';
import type { Shown, Store } from './state';

const LISTED_EVENTS = 200;

const note = (text: string): HTMLElement => element('p', 'quiet', text);
const withId = (id: string, made: HTMLElement): HTMLElement => Object.assign(made, { id });

/** The selected mote: its neighbours, its send queue at the moment shown, and why it took each step. */
export class Inspector {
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
    const standing = `At ${pointText(site, origin)}${origin ? '' : ' m'}. ${this.standingOf(site, shown)}`;
    return [
      withId('standing', element('p', '', standing)),
      ...(stack ? [element('h3', '', 'At this position'), withId('stack', this.moteChips('stack', stack))] : []),
      element('h3', '', 'Neighbours'),
      this.neighboursOf(site, shown),
      element('h3', '', 'Send queue at this moment'),
      withId('queue', this.queueOf(site, shown.moment)),
      element('h3', '', shown.moment ? 'What it did, and why' : 'Events'),
      withId('steps', this.stepsOf(site, shown.moment)),
    ];
  }

  private standingOf(site: Site, { moment, network }: Shown): string {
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
    const { recording, selected } = this.store.state;
    const sorted = ids.toSorted((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    const chips = sorted.map((id) => {
      const site = recording.sites.get(id);
      const button = chip(id, `${group} ${id}`, () => site && this.map.show(site));
      button.disabled = !site;
      if (site === selected) button.ariaCurrent = 'true';
      return button;
    });
    return element('div', 'chips', ...(chips.length > 0 ? chips : ['none']));
  }

  private neighboursOf({ id }: Site, { network }: Shown): HTMLElement {
    const known = network.neighbours.get(id);
    if (!known) return note('It has reported none.');
    const others = known.linked.filter((peer) => !known.planar.includes(peer));
    const planarChips = withId('planar', this.moteChips('planar', known.planar));
    const otherChips = withId('others', this.moteChips('other', others));
    return element(
      'div',
      'neighbours',
      element('span', '', 'Planar'),
      planarChips,
      element('span', '', 'Other'),
      otherChips,
    );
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
        parked ? 'parked' : 'pending',
      ]);
    });
    const heading = element('thead', '', row('th', ['Message', 'To', 'Geocast', 'State']));
    return element('table', '', heading, element('tbody', '', ...rows));
  }

  private stepsOf({ id }: Site, moment: Moment | undefined): HTMLElement {
    const { events, eventsOfMote } = this.store.state.recording;
    const run = moment?.run;
    const frames = new Set(run?.frames);
    const belongs = (index: EventIndex): boolean => {
      const event = events[index];
      if (!run) return event.type !== 'frame' && !('geocast' in event);
      if (index < run.first || index > run.last) return false;
      return event.type === 'frame' ? frames.has(index) : !('geocast' in event) || event.geocast === run.name;
    };
    const indices = (eventsOfMote.get(id) ?? []).filter(belongs).slice(-LISTED_EVENTS);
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
