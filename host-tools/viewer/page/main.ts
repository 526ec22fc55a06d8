import type { TraceEvent } from '../../formats/trace/events';
import type { EmbeddedTrace, SendRequest, ViewInfo } from '../protocol';
import { counted } from '../replay/words';
import { mainRun, Recording } from '../replay/recording';
import { follow, post } from './connection';
import { Controls } from './controls';
import { byId, setText } from './dom';
import { attachFaults } from './faults';
import { Inspector } from './inspector';
import { attachKeyboard } from './keyboard';
import { MapView } from './map';
import { attachOutput } from './output';
import { Player } from './player';
import { attachPointer } from './pointer';
import { attachResult } from './result';
import { SendForm } from './send-form';
import { Store } from './state';
import { Timeline } from './timeline';
import { attachToolbar } from './toolbar';

const KINDS: Record<ViewInfo['kind'], string> = { simulation: 'Simulation', live: 'Live testbed', trace: 'Recording' };

function startPage(info: ViewInfo, recording: Recording, send?: (request: SendRequest) => Promise<void>): Store {
  const run = mainRun(recording);
  const layers = { radioLinks: true, planarLinks: !recording.hasTree, treeLinks: true, ids: true };
  const hasApplication = Boolean(info.features?.application) || recording.output.length > 0;
  const panes = { timeline: true, output: hasApplication };
  const tool = send && !run && !hasApplication ? 'source' : 'inspect';
  const store = new Store(info, { recording, run, stop: Infinity, playing: false, tool, layers, panes });
  document.title = `${info.title} · geocast`;
  setText(byId('title'), info.title);
  setText(byId('kind'), KINDS[info.kind]);
  setText(byId('size'), counted(recording.sites.size, 'mote'));
  byId('kind').classList.add(info.kind);
  const map = new MapView(store);
  const player = new Player(store);
  const form = new SendForm(store, send);
  const controls = new Controls(store);
  new Inspector(store, map, player);
  attachResult(store, map);
  attachFaults(store, map);
  attachToolbar(store, map, form);
  new Timeline(store, map, player);
  attachOutput(store, map);
  attachPointer(store, map, form, controls);
  attachKeyboard(store, map, player, form, controls);
  return store;
}

function followServer(): void {
  let info: ViewInfo;
  let recording: Recording;
  let store: Store | undefined;
  let runsSeen = 0;
  let awaitedSource: string | undefined;

  async function send(request: SendRequest): Promise<void> {
    awaitedSource = request.from;
    await post('send', request).catch((error) => {
      awaitedSource = undefined;
      throw error;
    });
  }

  /** The user's own geocast is always shown; a mote's, only if the user is not busy with something else. */
  function showNewRun(shown: Store): void {
    const fresh = recording.runs.slice(runsSeen);
    const own = fresh.findLast(({ send }) => send && send.mote === awaitedSource && !send.byApplication);
    const { run, stop, drafting, carried } = shown.state;
    const isIdle = run ? stop === Infinity && run === recording.runs[runsSeen - 1] : !drafting && !carried;
    const next = own ?? (isIdle ? fresh.at(-1) : undefined);
    const plays =
      own !== undefined && info.kind === 'simulation' && !matchMedia('(prefers-reduced-motion: reduce)').matches;
    if (own) awaitedSource = undefined;
    shown.set(next && { run: next, stop: plays ? 0 : Infinity, playing: plays });
  }

  /** A geocast that an application sent just before a mote was moved or switched must not hide that. */
  function showChange(shown: Store, events: TraceEvent[]): void {
    const last = events.findLast(({ type }) => type === 'move' || type === 'power' || type === 'send');
    if (last && last.type !== 'send' && shown.state.run?.send?.byApplication) shown.showPresent();
  }

  void follow({
    onStart(started) {
      // The page's parts hold on to the first connection's sites.
      info = { ...started, header: store?.state.recording.header ?? started.header };
      recording = new Recording({ header: info.header, events: [] });
      setText(byId('connection'), '');
    },
    onBatch({ events, more, clock }) {
      for (const event of events) recording.add(event);
      if (more) return;
      if (!store) store = startPage(info, recording, info.kind === 'trace' ? undefined : send);
      else if (store.state.recording === recording) {
        showNewRun(store);
        showChange(store, events);
      } else store.set({ recording, run: recording.runs.at(-1), stop: Infinity, playing: false });
      store.set({ clock });
      if (clock?.failure) setText(byId('connection'), clock.failure);
      // A live mote may report its first step before its `send`.
      const unnamed = awaitedSource !== undefined && recording.runs.at(-1)?.send === undefined;
      if (!unnamed) runsSeen = recording.runs.length;
    },
    onTrouble: (message) => setText(byId('connection'), message),
  });
  // Another token is another run of the server, maybe on another network.
  addEventListener('hashchange', () => location.reload());
}

const embedded = document.getElementById('trace')?.textContent;
if (embedded) {
  const trace = JSON.parse(embedded) as EmbeddedTrace;
  startPage({ kind: 'trace', title: trace.title, header: trace.header }, new Recording(trace));
} else {
  followServer();
}
