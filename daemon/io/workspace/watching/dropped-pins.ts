import { idOf, type LockedPackage } from '../../../core/lockfile/lock';

const memoryMs = 5 * 60 * 1000;

/** The pins that auto-relock has dropped lately, so that cutting a line and pasting it back upgrades nothing. */
export class DroppedPins {
  readonly #pins = new Map<string, { readonly pin: LockedPackage; readonly at: number }>();

  remember(before: readonly LockedPackage[], after: readonly LockedPackage[]): void {
    const kept = new Set(after.map(idOf));
    for (const id of kept) this.#pins.delete(id);
    for (const pin of before) if (!kept.has(idOf(pin))) this.#pins.set(idOf(pin), { pin, at: Date.now() });
  }

  /** The oldest first, since that is the one from before the edits began. */
  recent(): LockedPackage[] {
    for (const [id, { at }] of this.#pins) if (Date.now() - at > memoryMs) this.#pins.delete(id);
    return Array.from(this.#pins.values(), ({ pin }) => pin);
  }
}
