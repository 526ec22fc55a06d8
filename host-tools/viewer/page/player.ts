import { explainFrame } from '../replay/explain';
import { endStop, type Moment } from '../replay/moment';
import { resultOf } from '../replay/summary';
import { counted, duration, type Explanation, quoted } from '../replay/words';
import { byId, element, refill, setText } from './dom';
import type { Shown, Store } from './state';

/** At normal speed a replay takes this long, unless it is so short that its frames would crawl. */
const REPLAY_SECONDS = 20;
const LEAST_FRAMES_PER_SECOND = 5;

/** Play, pause, step and scrub, and the words for the frame that is shown. */
export class Player {
  private readonly scrub = byId<HTMLInputElement>('scrub');
  private readonly speed = byId<HTMLSelectElement>('speed');
  private readonly controls = byId('transport').querySelectorAll<HTMLButtonElement>('button, input, select');
  private lastTickMs?: number;
  private framesOwed = 0;

  constructor(private readonly store: Store) {
    byId('to-start').addEventListener('click', () => this.goTo(0));
    byId('step-back').addEventListener('click', () => this.step(-1));
    byId('play').addEventListener('click', () => this.toggle());
    byId('step-on').addEventListener('click', () => this.step(1));
    byId('to-end').addEventListener('click', () => this.goTo(Infinity));
    byId('to-present').hidden = store.info.kind === 'trace';
    byId('to-present').addEventListener('click', () => store.showPresent());
    this.scrub.addEventListener('input', () => this.goTo(this.scrub.valueAsNumber));
    store.onRender((shown) => {
      this.render(shown);
      this.tick(shown.moment);
    });
  }

  goTo(stop: number, playing = false): void {
    const { run } = this.store.state;
    if (!run) return;
    const isOver = stop >= endStop(run);
    this.store.set({ stop: isOver ? Infinity : Math.max(0, stop), playing: playing && !isOver });
  }

  step(frames: number): void {
    const { run, stop } = this.store.state;
    if (run) this.goTo(Math.min(stop, endStop(run)) + frames);
  }

  toggle(): void {
    const { stop, playing } = this.store.state;
    this.goTo(stop === Infinity ? 0 : stop, !playing);
  }

  private tick(moment: Moment | undefined): void {
    const nowMs = performance.now();
    const seconds = Math.min(0.25, (nowMs - (this.lastTickMs ?? nowMs)) / 1000);
    this.lastTickMs = this.store.state.playing ? nowMs : undefined;
    if (!moment || !this.store.state.playing) return;
    const rate = Math.max(LEAST_FRAMES_PER_SECOND, moment.run.frames.length / REPLAY_SECONDS);
    this.framesOwed += seconds * rate * Number(this.speed.value);
    this.goTo(moment.stop + Math.floor(this.framesOwed), true);
    this.framesOwed %= 1;
  }

  private render(shown: Shown): void {
    const { moment } = shown;
    const { playing } = this.store.state;
    const position = moment ? this.positionOf(moment) : '';
    for (const control of this.controls) control.disabled = !moment;
    this.scrub.max = String(moment ? endStop(moment.run) : 0);
    this.scrub.valueAsNumber = moment?.stop ?? 0;
    this.scrub.ariaValueText = position;
    setText(byId('play'), playing ? 'Pause' : 'Play');
    setText(byId('position'), position);
    const caption = byId('caption');
    const { what, why = '' } = this.captionOf(shown);
    caption.ariaLive = playing ? 'off' : 'polite';
    refill(caption, [element('span', '', what), element('span', 'quiet', why)]);
  }

  private positionOf({ run, stop, frame, sinceSendMs }: Moment): string {
    if (stop === 0) return `Start · ${counted(run.frames.length, 'frame')}`;
    const place = frame ? `Frame ${stop} of ${run.frames.length}` : this.store.isUnderWay(run) ? 'Under way' : 'End';
    return `${place} · ${duration(sinceSendMs)}`;
  }

  private captionOf({ moment, network }: Shown): Explanation {
    const { info, state } = this.store;
    if (!moment) {
      const why = network.tracks.size > 0 ? 'A mote that has moved keeps its old links until they time out.' : '';
      if (info.kind !== 'trace') return { what: 'Pick a source, mark a region, and send.', why };
      return {
        what: state.recording.runs.length > 0 ? 'The network at the end of the trace.' : 'This trace holds no geocast.',
      };
    }
    const { run, stop, frame, mates } = moment;
    if (frame) return explainFrame(state.recording, run, run.frames[stop - 1]);
    if (stop === 0)
      return { what: run.send ? `Mote ${run.send.mote} sends ${quoted(run.send.text)}.` : `Geocast ${run.name}.` };
    return { what: resultOf(moment), why: mates.length > 0 ? `Mates cancelled ${counted(mates.length, 'time')}.` : '' };
  }
}
