import {
  ACTIVITY_NAMES,
  AXIS_PIXELS,
  axisShapes,
  NAME_PIXELS,
  ROW_PIXELS,
  rowShapes,
  TimeAxis,
} from '../drawing/timeline';
import type { Moment } from '../replay/moment';
import { type Period, periodOf, radioSpans, rowsOf, type Span } from '../replay/radio';
import { countUpTo } from '../replay/recording';
import { Layer } from './canvas';
import { byId, changeDetector } from './dom';
import type { MapView } from './map';
import type { Player } from './player';
import type { Shown, Store } from './state';

/** Without a geocast, it shows the latest stretch of this many packets' airtime, or else of this length. */
const LATEST_PACKETS = 2500;
const LATEST_MS = 10_000;
const SPAN_MS = { least: 0.5, most: 1e9 };
const ZOOM_STEP = 2;
const WHEEL_PIXELS_PER_DOUBLING = 150;
const SLACK_PIXELS = 3;

/** What each mote's radio did, a row a mote. Only the rows in view are worked out. */
export class Timeline {
  private readonly scroller = byId('radio');
  private readonly canvas = byId<HTMLCanvasElement>('radio-sheet');
  private readonly cursor = byId('radio-cursor');
  private readonly layer = new Layer(this.canvas);
  private readonly changed = {
    run: changeDetector(),
    rows: changeDetector(),
    frame: changeDetector(),
    selected: changeDetector(),
    picture: changeDetector(),
  };
  private rows: string[] = [];
  private shownRows = new Map<string, Span[]>();
  private axis = new TimeAxis({ fromMs: 0, toMs: 1 }, 1);
  /** Once the user has zoomed or panned: its length, and how long before the end of the whole it ends. */
  private window?: { spanMs: number; lagMs: number };

  constructor(
    private readonly store: Store,
    private readonly map: MapView,
    private readonly player: Player,
  ) {
    byId('radio-in').addEventListener('click', () => this.zoom(ZOOM_STEP));
    byId('radio-out').addEventListener('click', () => this.zoom(1 / ZOOM_STEP));
    this.scroller.addEventListener('scroll', () => store.set());
    new ResizeObserver(() => store.set()).observe(this.scroller);
    this.attachPointer();
    store.onRender((shown) => store.state.panes.timeline && this.render(shown));
  }

  private attachPointer(): void {
    const { canvas } = this;
    let drag: { x: number; period: Period; moved: boolean } | undefined;
    canvas.addEventListener('pointerdown', (event) => {
      drag = { x: event.offsetX, period: this.axis.period, moved: false };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener('pointermove', (event) => {
      if (!drag) return void (canvas.title = this.describe(event));
      drag.moved ||= Math.abs(event.offsetX - drag.x) > SLACK_PIXELS;
      const shiftMs = (drag.x - event.offsetX) * this.axis.msPerPixel;
      if (drag.moved) this.showPeriod(drag.period.fromMs + shiftMs, drag.period.toMs + shiftMs);
    });
    canvas.addEventListener('pointerup', (event) => {
      if (drag && !drag.moved) this.click(event);
      drag = undefined;
    });
    canvas.addEventListener('pointercancel', () => (drag = undefined));
    const onWheel = (event: WheelEvent): void => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoom(2 ** (-event.deltaY / WHEEL_PIXELS_PER_DOUBLING), this.axis.toMs(event.offsetX));
    };
    canvas.addEventListener('wheel', onWheel, { passive: false });
  }

  private rowUnder({ offsetY }: MouseEvent): [string, Span[]] | undefined {
    return [...this.shownRows][Math.floor((offsetY - AXIS_PIXELS) / ROW_PIXELS)];
  }

  private describe(event: MouseEvent): string {
    const [id, spans] = this.rowUnder(event) ?? [];
    const span = spans?.findLast((each) => {
      const { left, right } = this.axis.endsOf(each);
      return event.offsetX >= left - 1 && event.offsetX <= right + 1;
    });
    if (!span) return id === undefined ? '' : `Mote ${id}`;
    const lengthMs = Number((span.toMs - span.fromMs).toFixed(3));
    const length = lengthMs > 0 && lengthMs < Infinity ? `, ${lengthMs} ms` : '';
    const sender = span.sender === undefined ? '' : ` (sent by ${span.sender})`;
    return `Mote ${id}: ${ACTIVITY_NAMES[span.activity].toLowerCase()}${sender}${length}`;
  }

  /** Selects the row's mote, and goes to the frame that went out last before that time. */
  private click(event: MouseEvent): void {
    const { recording, run } = this.store.state;
    const site = recording.sites.get(this.rowUnder(event)?.[0] ?? '');
    if (site) this.map.show(site);
    if (!run || event.offsetX < NAME_PIXELS) return;
    this.player.goTo(countUpTo(run.frames, this.axis.toMs(event.offsetX), (index) => recording.events[index].atMs));
  }

  private zoom(factor: number, aboutMs = this.cursorMs() ?? this.axis.period.toMs): void {
    const { fromMs, toMs } = this.axis.period;
    const scale = Math.min(SPAN_MS.most, Math.max(SPAN_MS.least, (toMs - fromMs) / factor)) / (toMs - fromMs);
    this.showPeriod(aboutMs - (aboutMs - fromMs) * scale, aboutMs + (toMs - aboutMs) * scale);
  }

  private showPeriod(fromMs: number, toMs: number): void {
    this.window = { spanMs: toMs - fromMs, lagMs: this.whole().toMs - toMs };
    this.store.set();
  }

  private cursorMs(): number | undefined {
    const { recording, run, stop } = this.store.state;
    return run && recording.events[run.frames[stop - 1] ?? (stop === 0 ? run.first : -1)]?.atMs;
  }

  private whole(): Period {
    const { recording, run, clock } = this.store.state;
    if (run) {
      const { fromMs, toMs } = periodOf(recording, run);
      return { fromMs, toMs: fromMs + 1.02 * Math.max(toMs - fromMs, 1) };
    }
    const toMs = clock?.nowMs ?? recording.events.at(-1)?.atMs ?? 0;
    const spanMs = LATEST_PACKETS * recording.longestPacketMs || LATEST_MS;
    return { fromMs: Math.max(0, toMs - spanMs), toMs: Math.max(toMs, spanMs) };
  }

  private period(): Period {
    const whole = this.whole();
    if (!this.window) return whole;
    const toMs = whole.toMs - this.window.lagMs;
    return { fromMs: toMs - this.window.spanMs, toMs };
  }

  private reveal(id: string | undefined): void {
    const { scroller } = this;
    const top = this.rows.indexOf(id ?? '') * ROW_PIXELS;
    const room = scroller.clientHeight - AXIS_PIXELS - 1.5 * ROW_PIXELS;
    if (top >= 0 && (top < scroller.scrollTop || top > scroller.scrollTop + room)) scroller.scrollTop = top - room / 3;
  }

  /** Keeps the selected mote and the frame on the slider in view, as they change. */
  private follow(moment: Moment | undefined): void {
    const { selected } = this.store.state;
    const frame = moment?.frame;
    if (this.changed.frame(frame) && frame) {
      this.reveal(frame.mote);
      const { fromMs, toMs } = this.period();
      const fifth = (toMs - fromMs) / 5;
      if (frame.atMs < fromMs || frame.atMs > toMs) this.showPeriod(frame.atMs - fifth, frame.atMs + 4 * fifth);
    }
    if (this.changed.selected(selected)) this.reveal(selected?.id);
  }

  private render({ moment }: Shown): void {
    const { scroller, canvas, cursor, changed } = this;
    const { recording, run, selected } = this.store.state;
    if (changed.rows(recording, run, run?.frames.length)) {
      this.rows = rowsOf(recording, run);
      byId('radio-rows').style.height = `${AXIS_PIXELS + (this.rows.length + 1) * ROW_PIXELS}px`;
    }
    if (changed.run(run)) {
      this.window = undefined;
      if (run) scroller.scrollTop = 0;
    }
    this.follow(moment);
    const { clientWidth: width, clientHeight: height } = scroller;
    const period = this.period();
    const first = Math.round(scroller.scrollTop / ROW_PIXELS);
    this.axis = new TimeAxis(period, width);
    if (
      changed.picture(this.rows, recording.events.length, selected, width, height, first, period.fromMs, period.toMs)
    ) {
      this.shownRows = radioSpans(recording, this.rows.slice(first, first + Math.ceil(height / ROW_PIXELS)), period);
      canvas.style.height = `${height}px`;
      this.layer.clear({ width, height });
      this.layer.paint(axisShapes(this.axis, run ? recording.events[run.first].atMs : 0, height));
      this.layer.paint(rowShapes(this.axis, this.shownRows, selected?.id));
    }
    const x = this.axis.toPixels(this.cursorMs() ?? NaN);
    cursor.hidden = !(x >= NAME_PIXELS && x <= width);
    cursor.style.left = `${x}px`;
  }
}
