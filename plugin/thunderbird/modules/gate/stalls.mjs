// How long the gate has kept the UI thread busy, for the benchmark.

let longest = { total: 0, deciding: 0 };

/**
 * @param {number} deciding - Milliseconds spent on one verdict.
 * @param {number} total - The same, with libmime's work on the message, which follows unbroken.
 */
export function noteStall(deciding, total) {
  longest = {
    total: Math.max(longest.total, total),
    deciding: Math.max(longest.deciding, deciding),
  };
}

/** @returns {number} The longest stall since the last reset, in milliseconds. */
export function longestStall() {
  return longest.total;
}

/** @returns {number} The longest time taken by a verdict alone, in milliseconds. */
export function longestDecision() {
  return longest.deciding;
}

/** Starts the record afresh. */
export function resetStalls() {
  longest = { total: 0, deciding: 0 };
}
