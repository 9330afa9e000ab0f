// Generated workloads. Each takes a factor for its size, and is the same on every run.

const numbers = (count) => Array.from({ length: count }, (_, number) => number);
const majors = (count, needsOf = () => ({})) => numbers(count).map((n) => ({ v: `${n + 1}.0.0`, d: needsOf(n + 1) }));
const workload = (packages, dependencies, solvable = true) => ({
  graph: new Map(Object.entries(packages)),
  roots: [{ dependencies, solvable }],
});

/** Gives a function that draws whole numbers below its argument. */
export function seededDraws(seed) {
  let state = seed;
  return (below) => {
    state = (state * 48271) % 0x7fffffff;
    return state % below;
  };
}

/** 100 direct and 1,000 transitive packages of five releases, each of which needs about four others. */
export function wide(factor = 1) {
  const draw = seededDraws(1);
  const [direct, all] = [100 * factor, 1100 * factor];
  const packages = numbers(all).map((n) => {
    const later = () => n + 1 + draw(all - n);
    const needed = [direct + 2 * n, direct + 2 * n + 1, later(), later(), later()].filter((other) => other < all);
    const needs = (minor) => Object.fromEntries(needed.map((other) => [`lib${other}`, `^1.${draw(minor + 1)}.0`]));
    return [`lib${n}`, numbers(5).map((minor) => ({ v: `1.${minor}.0`, d: needs(minor) }))];
  });
  return workload(Object.fromEntries(packages), Object.fromEntries(numbers(direct).map((n) => [`lib${n}`, '^1.0.0'])));
}

/** `sdk N` pins `core N`, and only the oldest fifteenth of `core` accepts the `http` that the root wants. */
export function lockStep(factor = 1) {
  const sdk = majors(1500 * factor, (n) => ({ core: `=${n}.0.0` }));
  const core = majors(1500 * factor, (n) => ({ http: n <= 100 * factor ? '^1.0.0' : '^2.0.0' }));
  return workload({ sdk, core, http: majors(2) }, { sdk: '*', http: '<2.0.0' });
}

/** Deciding `a` first would roll `b` back to its very first release. */
export function crowdedOut(factor = 1) {
  const b = majors(200 * factor, (n) => (n > 1 ? { a: '<5.0.0' } : {}));
  return workload({ a: majors(5), b }, { a: '*', b: '*' });
}

/** Each release needs a package that does not exist, in a range of its own. */
export function allRejected(factor = 1) {
  return workload({ foo: majors(500 * factor, (n) => ({ bad: `>=${n}.0.0` })) }, { foo: '*' }, false);
}

/** 80 packages of 12 releases with narrow random ranges, so that most choices clash. One solution is planted. */
export function tangled() {
  const draw = seededDraws(2);
  const planted = numbers(80).map(() => 1 + draw(12));
  const needs = (n, major) =>
    numbers(n < 79 ? 5 : 0).map(() => {
      const other = n + 1 + draw(79 - n);
      const within = major === planted[n] ? planted[other] : 1 + draw(12);
      return [`p${other}`, `>=${Math.max(0, within - draw(5))}.0.0, <${within + 1 + draw(5)}.0.0`];
    });
  const packages = planted.map((_, n) => [`p${n}`, majors(12, (major) => Object.fromEntries(needs(n, major)))]);
  return workload(Object.fromEntries(packages), { p0: `=${planted[0]}.0.0` });
}

/** 1,000 packages that move to a new major together, and lean on a common core. Half the roots pin one behind. */
export function ecosystem() {
  const draw = seededDraws(3);
  const packages = numbers(1000).map((n) => {
    const needed = n === 0 ? [] : [0, ...numbers(12).map(() => draw(1 + draw(Math.min(n, 150))))];
    return [
      `lib${n}`,
      majors(5, (major) => Object.fromEntries(needed.map((other) => [`lib${other}`, `^${major}.0.0`]))),
    ];
  });
  const roots = [3, 10, 30, 100, 3, 10, 30, 100].flatMap((size) => {
    const dependencies = Object.fromEntries(numbers(size).map(() => [`lib${draw(999)}`, '>=4.0.0']));
    return [
      { dependencies, solvable: true },
      { dependencies: { ...dependencies, lib999: '=3.0.0' }, solvable: false },
    ];
  });
  return { graph: new Map(packages), roots };
}
