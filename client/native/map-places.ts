// dist/map-places.js. A native launcher that runs the compiler starts this only once the compiler reports an error, and
// sends the rest of that stream through it.

import { type PlaceMapping, placeMapper } from '../compiler/original-places';
import { relay } from '../compiler/run-compiler';
import { fromStackTraceOn } from '../compiler/run-programs';
import { Output } from '../output/output';
import { thisProcess } from '../this-process';

const [stream, mapping = '{}'] = process.argv.slice(2);
const { program, givenPath, shownFrom } = JSON.parse(mapping) as PlaceMapping;
const caller = thisProcess();
const { path } = new Output({ caller, cwd: shownFrom, json: false, quiet: false, noColor: false });
const mapPlaces = placeMapper(program, givenPath, path);
relay(process.stdin, {
  rewrite: stream === 'stdout' ? fromStackTraceOn(mapPlaces) : mapPlaces,
  write: (data) => caller.stdout.write(data),
});
