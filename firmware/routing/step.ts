import { cornerStep } from './faces';
import { wholeMoteStep } from './flood';
import { mateOf, type Message } from './message';
import { MODE_SF, type Route, type View } from './route';

/**
 * The messages to send for a flood, L or R message that found no mate; with `incoming` 0, the anchor's first ones.
 *
 * A step is a fixed set of messages, and only their mates lead to it. Taking it sends the whole set but for the mate of
 * `incoming`, so every other way into the step now has its mate waiting, and the step cannot be taken again. A message
 * whose mate is not in the set breaks that argument: it is a stray, and the result is undefined.
 */
export function step(view: View, route: Route, incoming: Message, isInside: boolean): Message[] | undefined {
  const messages = route.mode === MODE_SF || isInside ? wholeMoteStep(view, route) : cornerStep(view, route, incoming);
  if (incoming) {
    const mate = messages.indexOf(mateOf(incoming));
    if (mate < 0) return undefined;
    messages.splice(mate, 1);
  }
  return messages;
}
