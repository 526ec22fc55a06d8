const say = (name) => (event) =>
  print(
    name,
    '' + event.pin,
    event.state,
    Math.floor(event.time * 1000 + 0.5),
    Math.floor(event.lastTime * 1000 + 0.5),
  );
export default () => {
  pinMode(D4, 'input_pullup');
  setWatch(say('both'), D4, true);
  setWatch(say('once'), 'D4', { edge: 'falling' });
  setWatch(say('button'), BTN, { repeat: true });
  const commands = [
    () => {
      digitalWrite([D5, D6, D40], 0b011);
      analogWrite(7, 0.25);
      LED.set();
    },
    () => print(analogRead(D8), D8.read(), digitalRead([D8, D9, D4]), LED1.toggle(), D40.getMode(), D4.getMode()),
    () => digitalPulse(D5, 1, [10, 20, 30]),
  ];
  setWatch(() => commands.shift()(), D1, true);
};
