import { StepAudit } from '../../../bench/campaign/step-audit';

/** One mote's states and the moves between them, worked out on demand by replaying inputs to a fresh mote. */
export class LocalGraph {
  states = new Map();
  rulesUsed = new Set();

  constructor(create) {
    this.create = create;
  }

  stateAfter(inputs) {
    const puppet = this.create();
    const audit = new StepAudit();
    let frame;
    for (const input of inputs) {
      frame = input(puppet);
      if (typeof frame === 'string') audit.onFrame(puppet.context.boot, frame);
    }
    const fingerprint = puppet.fingerprint() + audit.fingerprint();
    const violation =
      (audit.repeatedSteps > 0 && `mote ${puppet.id} took a step twice`) ||
      (puppet.deliveries > 1 && `mote ${puppet.id} delivered twice`) ||
      (puppet.root && puppet.mote.counters.failedOver > 1 && `mote ${puppet.id} failed over twice`) ||
      (puppet.receipts.length > 1 && `mote ${puppet.id} got a receipt twice`);
    for (const rule of puppet.rulesUsed()) this.rulesUsed.add(rule);
    if (!this.states.has(fingerprint)) {
      this.states.set(fingerprint, {
        number: this.states.size,
        inputs,
        turns: [undefined, ...puppet.unanswered()],
        parked: puppet.foldable(),
        deliveries: puppet.deliveries,
        receipt: puppet.receipts[0],
        moves: new Map(),
      });
    }
    return { state: this.states.get(fingerprint), frame: typeof frame === 'string' ? frame : undefined, violation };
  }

  move(state, name, input) {
    if (!state.moves.has(name)) state.moves.set(name, this.stateAfter([...state.inputs, input]));
    return state.moves.get(name);
  }
}
