/** Seeded random numbers: the same seed text always gives the same sequence. */
export class Random {
  #state = 0x811c9dc5;

  /** @param {string} seed */
  constructor(seed) {
    for (const char of seed) this.#state = Math.imul(this.#state ^ char.charCodeAt(0), 0x01000193);
  }

  /** Uniform in [0, 1). */
  next() {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  /** @param {number} low @param {number} high */
  between(low, high) {
    return low + (high - low) * this.next();
  }

  /** A size between `low` and `high`, of either sign. @param {number} low @param {number} high */
  signed(low, high) {
    return this.pick([-1, 1]) * this.between(low, high);
  }

  /** Both ends are included. @param {number} low @param {number} high */
  integer(low, high) {
    return Math.floor(this.between(low, high + 1));
  }

  /** @param {number} probability */
  chance(probability) {
    return this.next() < probability;
  }

  /** @template const T @param {readonly T[]} items */
  pick(items) {
    return items[this.integer(0, items.length - 1)];
  }

  /** @template T @param {readonly T[]} items */
  shuffled(items) {
    const rest = [...items];
    return items.map(() => rest.splice(this.integer(0, rest.length - 1), 1)[0]);
  }

  /** The seed of an independent sequence. */
  seed() {
    return String(this.next());
  }
}
