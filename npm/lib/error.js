// The binary's exit codes, and the error that carries one.

const BAD_INPUT = 2;
const NO_ADAPTER = 3;

class BoresightError extends Error {
  name = "BoresightError";

  /** @param {string} message @param {number | null} exitCode */
  constructor(message, exitCode) {
    super(message);
    this.exitCode = exitCode;
  }
}

module.exports = { BAD_INPUT, NO_ADAPTER, BoresightError };
