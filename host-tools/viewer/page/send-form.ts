import type { Algorithm, AnyRegion, FloodLinks, Point } from '../../../firmware/api';
import { MAX_CORNERS } from '../../../firmware/limits';
import type { Site } from '../../formats/layout/types';
import type { SendRequest } from '../protocol';
import { parsePoints, parseRegion, regionPattern, type RegionShape, regionText, shapeOf } from '../replay/coordinates';
import { byId, setText } from './dom';
import type { State, Store } from './state';

/** The next geocast. The map and the keys fill in these fields, and what is sent is always what the fields say. */
export class SendForm {
  private readonly form = byId<HTMLFormElement>('send-form');
  private readonly from = byId<HTMLInputElement>('from');
  private readonly shape = byId<HTMLSelectElement>('shape');
  private readonly region = byId<HTMLInputElement>('region');
  private readonly algorithm = byId<HTMLSelectElement>('algorithm');
  private readonly flood = byId<HTMLSelectElement>('flood');
  private readonly receipt = byId<HTMLInputElement>('receipt');
  private readonly error = byId('send-error');
  private isSending = false;

  constructor(
    private readonly store: Store,
    private readonly send?: (request: SendRequest) => Promise<void>,
  ) {
    this.form.hidden = !send;
    this.region.placeholder = this.pattern();
    for (const field of [this.from, this.shape, this.region]) field.addEventListener('input', () => this.showDraft());
    const { algorithm, features } = store.info;
    this.algorithm.value = algorithm ?? (features?.tree ? 'tree' : 'sf+spg+g');
    this.showAlgorithm();
    this.algorithm.addEventListener('input', () => this.showAlgorithm());
    this.form.addEventListener('submit', (event) => {
      event.preventDefault();
      if (!this.isSending) void this.submit();
    });
  }

  setSource({ id }: Site): void {
    const { tool, region } = this.store.state;
    this.from.value = id;
    this.showDraft(tool === 'source' && !region ? { tool: 'circle' } : {});
  }

  setRegion(region: AnyRegion): void {
    this.shape.value = shapeOf(region);
    this.region.value = regionText(region, this.store.state.recording.header.origin);
    this.showDraft();
  }

  beginPolygon(): void {
    this.setRegion({ corners: [] });
  }

  addCorner(corner: Point): void {
    const { corners = [] } = this.store.state;
    if (corners.length < MAX_CORNERS) this.setRegion({ corners: [...corners, corner] });
    else setText(this.error, `A polygon has at most ${MAX_CORNERS} corners.`);
  }

  requestSend(): void {
    if (this.send) this.form.requestSubmit();
  }

  private showAlgorithm(): void {
    const { value } = this.algorithm;
    this.flood.disabled = !value.startsWith('sf+');
    this.flood.hidden = value === 'tree';
    byId('receipt-label').hidden = value !== 'tree';
  }

  private pattern(): string {
    return regionPattern(this.shape.value as RegionShape, this.store.state.recording.header.origin);
  }

  /** The draft takes the place of the replay on the map. */
  private showDraft(changes: Partial<State> = {}): void {
    if (!this.send) return;
    const { sites, header } = this.store.state.recording;
    const source = sites.get(this.from.value) ?? sites.get(this.from.value.trim());
    const region = parseRegion(this.shape.value as RegionShape, this.region.value, header.origin);
    this.region.placeholder = this.pattern();
    setText(this.error, '');
    const corners = this.shape.value === 'polygon' ? parsePoints(this.region.value, header.origin) : undefined;
    this.store.showPresent({ source, region, corners, drafting: true, ...changes });
  }

  private async submit(): Promise<void> {
    const { source, region } = this.store.state;
    if (!source) return setText(this.error, `There is no mote “${this.from.value}”.`);
    if (!region) return setText(this.error, `Give the region as ${this.pattern()}.`);
    this.setSending(true);
    try {
      await this.send?.({
        from: source.id,
        region,
        text: byId<HTMLInputElement>('text').value,
        algorithm: this.algorithm.value as Algorithm,
        flood: this.flood.value as FloodLinks,
        ...(this.algorithm.value === 'tree' && this.receipt.checked && { receipt: true }),
        ...(byId<HTMLInputElement>('return-address').checked && { returnAddress: true }),
      });
      this.store.set({ tool: 'inspect', drafting: false });
    } catch (error) {
      setText(this.error, `Not sent: ${(error as Error).message}`);
    }
    this.setSending(false);
  }

  /** The button is not disabled, since that would take the keyboard's focus from it. */
  private setSending(isSending: boolean): void {
    this.isSending = isSending;
    if (isSending) setText(this.error, '');
    setText(byId('send'), isSending ? 'Sending…' : 'Send');
  }
}
