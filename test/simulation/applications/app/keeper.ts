// eslint-disable-next-line @typescript-eslint/no-require-imports
const files = require('Storage');
let ticks = 0;
export default (mote) => {
  const boots = (files.readJSON('boots') ?? 0) + 1;
  files.writeJSON('boots', boots);
  setInterval(() => print(mote.settings.id, boots, ++ticks, Math.floor(getTime()), new Date().getMinutes()), 60_000);
};
