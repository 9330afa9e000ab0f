export const builtinTypes = words('any bigint bigrat bool float int int64 string unit');

/** Names that are not reserved, and yet can continue the statement before them. */
export const continuingWords = words('as auto except intersect into to union where with');

/** The compiler calls these in place of a user's function of the same name. Each with how many arguments it takes. */
const overridingBuiltins: ReadonlyMap<string, readonly number[] | 'any'> = new Map([
  ...taking('any', 'concat print'),
  ...taking([0], 'input now'),
  ...taking(
    [1],
    `avg collect count distinct eval exists first int json len lower max min reverse sha256 str sum upper values`,
  ),
  ...taking([1, 2], 'round'),
  ...taking([2], 'append'),
  ...taking([3], 'padStart substr substring'),
]);

/** Every function that the type checker or the virtual machine knows without a declaration. */
export const builtinFunctions: ReadonlySet<string> = new Set([
  ...overridingBuiltins.keys(),
  ...words(`abs ceil contains denom floor indexOf join keys mem num parseIntStr pow push range reduce repeat slice split
    to_json trim`),
]);

/** Whether the virtual machine does the work itself, and calls no function. */
export function isInstruction(name: string): boolean {
  return overridingBuiltins.has(name) || name === 'mem' || name === 'pow' || name === 'slice';
}

/** Whether such a call, within a function of that name, means the builtin: `fun upper(s) { return upper(s) + "!" }`. */
export function wrapsBuiltin(name: string, argumentCount: number): boolean {
  const counts = overridingBuiltins.get(name);
  return counts === 'any' || (counts?.includes(argumentCount) ?? false);
}

function taking(counts: readonly number[] | 'any', names: string): [string, typeof counts][] {
  return Array.from(words(names), (name) => [name, counts]);
}

function words(text: string): ReadonlySet<string> {
  return new Set(text.split(/\s+/));
}
