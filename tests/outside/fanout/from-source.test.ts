import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { library } from '../../fanout/strings';
import { publishable } from '../../publish/packages';
import { publish, startScene, startVerdaccio } from './scene';

const mochix = process.env.MOCHI_BACKEND;
if (!mochix) console.warn('SKIPPED: fan-out from Mochi source is not tested, since MOCHI_BACKEND names no `mochix`');

const geometry = `
export type Point {
  x: int
  y: int
}
export fun ln(text: string): int { return len(text) }
export fun origin(): Point { return Point { x: 0, y: 0 } }
`;

const shapes = `
import "geo" as geo

export type Shape = Square(corner: geo.Point, side: int) | Dot | Empty
export type Counter {
  start: int
  fun next(): int { return start + 1 }
}
export let SIDES = 4
export var calls = 0

fun hidden(side: int): int { return side * side }

/// The area, in square units.
export fun area(shape: Shape): int {
  calls = calls + 1
  return match shape {
    Square(corner, side) => hidden(side)
    Dot => 1
    Empty => 0
  }
}
export fun unit(): Shape { return Square { corner: geo.origin(), side: 3 } }
export fun counter(): Counter { return Counter { start: 41 } }
export fun half(n: int): int { return n / 2 }
export fun width(text: string): int { return geo.ln(text) }
export fun delete(lambda: int): int { return lambda }
export fun lambda(): bool { return now() > 1000000000000000000 }

test "stays behind" { expect half(4) == 2 }
`;

/** A library with types, on a renamed dependency that is in the Mochi registry alone. */
async function startLibrary() {
  const scene = await startScene({ MOCHI_BACKEND: mochix && resolve(mochix) });
  const files = { 'src/main.mochi': geometry, LICENSE: 'The terms of geometry.\n' };
  await scene.sandbox.project(publishable('geometry', '1.0.0', { files })).must('publish');
  const dependencies = { geo: { package: 'geometry', version: '1' } };
  const project = scene.sandbox.project(
    library({}, { name: '@acme/shapes', dependencies, more: '[capabilities]\nrequired = ["clock"]' }),
  );
  project.write({ 'src/main.mochi': shapes });
  return { ...scene, project };
}

describe.skipIf(!mochix)('with the mochix that MOCHI_BACKEND names', () => {
  test('npm installs it, Node calls it, TypeScript checks it strictly, and Deno would publish it', async () => {
    const { sandbox, run, project, ...scene } = await startLibrary();
    await startVerdaccio({ sandbox, ...scene });
    expect(await project.run('publish', '--target=npm')).toMatch(
      /^exit 0.*exact only up to 2\^53.*src\/main.mochi:12:/s,
    );
    expect(await publish(project.withEnv({ TZ: 'Asia/Tokyo' }), 'npm')).toBe('already-published');
    expect([project.exists('mochi.lock'), project.exists('.mochi')]).toEqual([false, false]);

    const user = sandbox.folder('user');
    const program = `import * as shapes from '@acme/shapes';
      console.log(Object.keys(shapes).join(' '));
      const areas = [shapes.unit(), { tag: 'Dot' }, { tag: 'Empty' }].map((shape) => shapes.area(shape));
      console.log(...areas, shapes.calls, shapes.counter().next(), shapes.half(-3), shapes.width('abc'), shapes.delete(7), shapes.lambda());`;
    const typed = `import { area, SIDES, type Point, type Shape } from '@acme/shapes';
      const corner: Point = { x: 1, y: 2 };
      const shape: Shape = { tag: 'Square', corner, side: SIDES };
      export const total: number = area(shape);
      // @ts-expect-error
      area({ tag: 'Circle' });`;
    user.write({ 'package.json': '{}', 'main.mjs': program, 'typed.mts': typed });
    await run(user, 'npm', 'install', '--no-audit', '@acme/shapes');
    expect(await run(user, 'node', 'main.mjs')).toBe(
      'SIDES area calls counter delete half lambda unit width\n9 1 0 3 42 -1 3 7 true\n',
    );
    const tsc = join(import.meta.dirname, '../../../node_modules/typescript/bin/tsc');
    await run(user, 'node', tsc, '--strict', '--noEmit', '--module', 'nodenext', '--lib', 'es2022', 'typed.mts');
    const installed = user.at('node_modules/@acme/shapes');
    expect(installed.read('index.d.ts')).toContain('/** The area, in square units. */');
    expect(installed.read('licenses/geometry-1.0.0/LICENSE')).toBe('The terms of geometry.\n');

    await project.must('publish', '--target=jsr', '--no-upload', '--out=../jsr');
    const unpacked = sandbox.folder('jsr/package');
    await run(unpacked, 'tar', '-xzf', '../acme-shapes-1.2.3.jsr.tar.gz');
    await run(unpacked, 'deno', 'publish', '--dry-run', '--allow-dirty');
  });

  test('pip installs it, and Python calls it and is otherwise left as it was', async () => {
    const { sandbox, run, project } = await startLibrary();
    expect(await project.run('publish', '--target=pypi', '--no-upload', '--out=../dist')).toMatch(
      /^exit 0.*`-3 \/ 2` is -2 there.*src\/main.mochi:25:/s,
    );
    const user = sandbox.folder('user');
    await run(user, 'pip', 'install', '--no-index', '--find-links=../dist', '--target=.', 'acme-shapes');
    const program = `import sys
state = lambda: (list(sys.path), sys.getrecursionlimit(), sys.get_int_max_str_digits())
before = state()
import acme_shapes as shapes
from acme_shapes import Dot, Empty, Point, Shape, Square
print(state() == before, hasattr(shapes, "hidden"), Dot, isinstance(Empty, Shape))
areas = [shapes.area(shape) for shape in (Square(Point(1, 2), 3), Dot, Empty)]
print(*areas, shapes.calls, shapes.counter().next_(), shapes.half(-3), shapes.width("abc"), shapes.delete(7), shapes.lambda_())`;
    expect(await run(user, 'python', '-c', program)).toBe('True False Dot True\n9 1 0 3 42 -2 3 7 True\n');
  });

  test('what the back end cannot read is shown in the source that holds it', async () => {
    const { project } = await startLibrary();
    project.write({
      'src/main.mochi': 'import "geo" as geo\n\nexport fun first<T>(items: list<T>): T { return items[0] }\n',
    });
    const { error } = await project.json('publish', '--target=pypi', '--dry-run');
    expect([error.message, error.hint]).toEqual([
      expect.stringContaining('src/main.mochi:3:'),
      expect.stringContaining('without generics'),
    ]);
  });
});
