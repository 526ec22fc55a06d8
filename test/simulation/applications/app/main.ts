// One application for all the tests, since an image takes seconds to build. The network's number picks the part.
import errors from './errors';
import events from './events';
import globals from './globals';
import keeper from './keeper';
import pins from './pins';

export default (mote) => [errors, globals, keeper, pins, events][mote.settings.network](mote);
