// Visits every state that a few motes can reach. Any frame that was ever sent may reach any neighbour at any later
// moment, any number of times or never; any retry, and any wait for receipts, may run out at any moment; and one mote
// may reboot or be replaced.
import { readLinkFrame } from '../../../host-tools/simulation/frames';
import { LocalGraph } from './local-graph';
import { Puppet, puppetFirmware, SEND_AT, unstamped } from './puppet';

const DISCOVERY_ROUNDS = 8;
const MAX_STATES = 3_000_000;
const [REBOOT_AT, RELINK_AT] = [SEND_AT + 200, SEND_AT + 400];

/** Runs beacons on real motes once. What each one did is returned as an input that can be played to it in any state. */
function recordBeacons(puppets, neighbours, startAt, speakers) {
  const scripts = puppets.map(() => []);
  speakers.forEach((speaker, index) => {
    for (const puppet of puppets) puppet.time = startAt + index;
    const frame = puppets[speaker].beacon();
    scripts[speaker].push([startAt + index]);
    for (const listener of neighbours[speaker]) {
      puppets[listener].hear(frame);
      scripts[listener].push([startAt + index, frame]);
    }
  });
  return scripts.map((script) => (puppet) => {
    for (const [time, frame] of script) {
      puppet.time = time;
      if (frame) puppet.hear(frame);
      else puppet.review();
    }
    puppet.time = startAt + speakers.length;
    puppet.review();
  });
}

/** `targets` is how many motes a complete receipt must count, where the motes' views of the tree are true. */
function receiptViolation(locals, targets) {
  const { receipt } = locals[0];
  if (!receipt) return undefined;
  const got = locals.filter(({ deliveries }) => deliveries > 0).length;
  const isRight = receipt.complete ? receipt.delivered === got && got === (targets ?? got) : receipt.delivered <= got;
  return isRight ? undefined : `wrong receipt ${JSON.stringify(receipt)} when ${got} had it`;
}

/**
 * Mote 1 sends. Returns the number of states, the first violation if any, who can get the geocast, and the rules used.
 *
 * - `folds`: any parked bundle may be folded at any moment.
 * - `suspects`: once, any mote may come to suspect any neighbour.
 * - `isLinkKept`: if false, the rebooted mote has stopped saying that it is starting before it is heard.
 * - `root`: the motes keep a tree.
 * - `views`: the search starts from each of these lists of a `[parent, rank]` for every mote.
 * - `newRanks`: once, any mote may take any neighbour for its parent, at any of these ranks.
 */
export function searchSchedules({ places, range, region, targets, options, tries, mutations = [], ...more }) {
  const { folds, suspects, isReplaced, canReboot = true, isLinkKept = true, root, views, newRanks = [] } = more;
  const [firstBoot, secondBoot] = isReplaced ? [40, 1] : [1, 2];
  const firmware = puppetFirmware(tries, mutations);
  const all = [...places.keys()];
  const neighbours = all.map((a) => {
    return all.filter((b) => a !== b && Math.hypot(places[a].x - places[b].x, places[a].y - places[b].y) <= range);
  });
  const create = (index) => new Puppet(firmware, index + 1, places[index], firstBoot, root);
  const rounds = Array.from({ length: DISCOVERY_ROUNDS }, () => all).flat();
  const discovery = recordBeacons(all.map(create), neighbours, 0, rounds);
  const reboots = all.map((victim) => {
    const puppets = all.map(create);
    recordBeacons(puppets, neighbours, 0, rounds);
    if (isLinkKept) puppets[victim].time = REBOOT_AT;
    puppets[victim].boot(secondBoot);
    const notice = recordBeacons(puppets, neighbours, REBOOT_AT, [victim]);
    const relink = recordBeacons(puppets, neighbours, RELINK_AT, rounds).map((play) => (puppet) => {
      play(puppet);
      puppet.finishStarting();
    });
    const powerCycle = (puppet) => (puppet.boot(secondBoot), notice[victim](puppet));
    return { notice: notice.with(victim, powerCycle), relink };
  });

  const graphs = all.map((index) => new LocalGraph(() => create(index)));
  const begin = (view) => (puppet) => {
    if (view) puppet.believe(...view);
    puppet.time = SEND_AT;
    puppet.finishStarting();
    if (puppet.id === 1 && !puppet.mote.send(region, 'hi', options).ok) throw new Error('the source refused');
  };
  const starts = (views ?? [[]]).map((view) =>
    graphs.map((graph, index) => graph.stateAfter([discovery[index], begin(view[index])]).state),
  );
  const upsets = neighbours.map((near) =>
    near.flatMap((other) => [
      ...(suspects ? [(puppet) => puppet.suspect(other + 1)] : []),
      ...newRanks.map((rank) => (puppet) => puppet.believe(other + 1, rank)),
    ]),
  );

  const frames = new Map();
  function frameFrom(sender, boot, sent) {
    const bytes = unstamped(sent);
    if (!frames.has(boot + bytes)) {
      const { messages, replies } = readLinkFrame(sent);
      const to = [...new Set([...messages, ...replies].map(({ peer }) => peer - 1))];
      frames.set(boot + bytes, { number: frames.size, sender, boot, bytes, to });
    }
    return frames.get(boot + bytes);
  }
  const hear = (index, state, frame, isOvertaken) =>
    graphs[index].move(state, isOvertaken ? ~frame.number : frame.number, (puppet) =>
      puppet.hearRestamped(frame, isOvertaken),
    );

  // A state holds, for each mote, the frames for it that are in the air, in the order in which each sender sent them.
  // Those that a later frame has overtaken, or that were heard before, are kept only while hearing them has an effect.
  const seen = new Set();
  const stack = [];
  const reached = new Set();
  let violation;
  function visit(state) {
    const { locals, inAir, victim, isRelinked, isUpset } = state;
    const overtaken = state.overtaken.map((list, index) =>
      [...new Set(list)].filter((frame) => hear(index, locals[index], frame, true).state !== locals[index]),
    );
    let name = `${victim}${isRelinked}${isUpset}`;
    for (const index of all) {
      name += ` ${locals[index].number}`;
      for (const frame of inAir[index]) name += `,${frame.number}`;
      for (const frame of overtaken[index]) name += `!${frame.number}`;
    }
    if (seen.size < seen.add(name).size) stack.push({ ...state, overtaken });
  }
  function take(move) {
    violation ||= move.violation;
    return move.state;
  }

  function hearEach(state, index) {
    const { locals, inAir, overtaken } = state;
    inAir[index].forEach((frame, place) => {
      const isPassed = (other, otherPlace) => other.sender === frame.sender && otherPlace <= place;
      visit({
        ...state,
        locals: locals.with(index, take(hear(index, locals[index], frame, false))),
        inAir: inAir.with(
          index,
          inAir[index].filter((other, otherPlace) => !isPassed(other, otherPlace)),
        ),
        overtaken: overtaken.with(index, [...overtaken[index], ...inAir[index].filter(isPassed)]),
      });
    });
    for (const frame of overtaken[index]) {
      visit({ ...state, locals: locals.with(index, take(hear(index, locals[index], frame, true))) });
    }
  }

  function sendEach(state, index) {
    for (const overdue of state.locals[index].turns) {
      const move = graphs[index].move(state.locals[index], `turn ${overdue}`, (puppet) => puppet.turn(overdue));
      const frame = move.frame && frameFrom(index, index === state.victim ? secondBoot : firstBoot, move.frame);
      const inAir = state.inAir.map((list, listener) =>
        frame?.to.includes(listener) ? [...list, frame].sort((a, b) => a.sender - b.sender) : list,
      );
      visit({ ...state, locals: state.locals.with(index, take(move)), inAir });
    }
  }

  function foldEach(state, index) {
    for (const bundle of state.locals[index].parked) {
      const move = graphs[index].move(state.locals[index], `fold ${bundle}`, (puppet) => puppet.fold(bundle));
      visit({ ...state, locals: state.locals.with(index, take(move)) });
    }
  }

  function upsetEach(state, index) {
    upsets[index].forEach((upset, number) => {
      const move = graphs[index].move(state.locals[index], `upset ${number}`, upset);
      visit({ ...state, locals: state.locals.with(index, take(move)), isUpset: true });
    });
  }

  /** Every mote plays its part of some beacons, which overtake the frames in the air that `isPassed` picks. */
  function afterBeacons(state, name, inputs, isPassed) {
    return {
      ...state,
      locals: all.map((index) => take(graphs[index].move(state.locals[index], name, inputs[index]))),
      inAir: state.inAir.map((list, index) => list.filter((frame) => !isPassed(frame, index))),
      overtaken: state.overtaken.map((list, index) => [
        ...list,
        ...state.inAir[index].filter((frame) => isPassed(frame, index)),
      ]),
    };
  }

  for (const locals of starts) visit({ locals, inAir: all.map(() => []), overtaken: all.map(() => []) });
  while (stack.length > 0 && !violation) {
    if (seen.size > MAX_STATES) throw new Error(`more than ${MAX_STATES} states`);
    const state = stack.pop();
    violation ||= receiptViolation(state.locals, views ? undefined : targets);
    if (state.locals[0].receipt?.complete) graphs[0].rulesUsed.add('completeReceipt');
    for (const index of all) {
      if (state.locals[index].deliveries > 0) reached.add(index + 1);
      hearEach(state, index);
      sendEach(state, index);
      if (folds) foldEach(state, index);
      if (!state.isUpset) upsetEach(state, index);
      if (!canReboot || state.victim !== undefined) continue;
      // Its first beacon proves nothing, so the frames of its earlier run still count.
      visit({ ...afterBeacons(state, `reboot ${index}`, reboots[index].notice, () => false), victim: index });
    }
    if (state.victim !== undefined && !state.isRelinked) {
      visit({
        ...afterBeacons(state, `relink ${state.victim}`, reboots[state.victim].relink, () => true),
        isRelinked: true,
      });
    }
  }
  const rulesUsed = [...new Set(graphs.flatMap((graph) => [...graph.rulesUsed]))];
  return { states: seen.size, violation: violation || undefined, reached: [...reached].sort(), rulesUsed };
}
