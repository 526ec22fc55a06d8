// `npx rollup -c` builds the same program as `geocast build`, as readable ASCII. Choose another image with, say,
// `--environment BOARD:t-beam,RADIO:lora,GPS,APP:examples/flood-alarm.ts`.
const { chooseImage } = require('./dist/host-tools/image/build');
const { rollupOptions } = require('./dist/host-tools/image/compile');
const { imageEntry } = require('./dist/host-tools/image/entry');

const { BOARD = 'puckjs', RADIO, GPS, KEY, BACKBONE, POLYGONS, TREE, APP } = process.env;
const parts = { gps: !!GPS, key: !!KEY, backbone: !!BACKBONE, polygons: !!POLYGONS, tree: !!TREE };
const choice = chooseImage({ board: BOARD, radio: RADIO, app: APP, ...parts });

module.exports = rollupOptions(imageEntry(choice), `build/${choice.board.name}.rollup.js`);
