"""Programs with no dependencies that randomize an answer on the respondent's own device."""

import json
from collections.abc import Sequence
from string import Template

from spr_core.design.mechanism import Mechanism
from spr_core.inference.tallies import fingerprint
from spr_core.model.response import chance_of_lying

_PYTHON = Template('''"""Randomize one answer with local privacy, at epsilon = $epsilon.

Run it on the respondent's device, once for each person, and send only the report.
Collect the reports in a column headed $header, so that the dashboard can check them.
Use privatize(answer), or: python privatize.py ANSWER
"""

import json
import secrets
import sys

BLOCK_OF = dict(json.loads($quoted))
BLOCKS = $outputs
LIES, OUT_OF = $lies, $total  # the exact chance of a lie


def privatize(answer):
    """Return a report from 1 to BLOCKS."""
    if str(answer) not in BLOCK_OF:
        raise ValueError(f"Unknown answer: {answer!r}")
    block = BLOCK_OF[str(answer)]
    if secrets.randbelow(OUT_OF) < LIES:
        block = (block + 1 + secrets.randbelow(BLOCKS - 1)) % BLOCKS
    return block + 1


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        print(privatize(argument))
''')

_JAVASCRIPT = Template("""// Randomize one answer with local privacy, at epsilon = $epsilon.
// Run it on the respondent's device, once for each person, and send only the report.
// Collect the reports in a column headed $header, so that the dashboard can check them.
// In a page, load this file and call privatize(answer). In Node, require it.
"use strict";

const privatize = (() => {
  const BLOCK_OF = new Map($pairs);
  const BLOCKS = $outputs;
  const LIES = ${lies}n, OUT_OF = ${total}n; // the exact chance of a lie

  const source = globalThis.crypto ?? require("node:crypto").webcrypto;

  // A uniform whole number below the bound, from secure random bits.
  function below(bound) {
    const bits = bound.toString(2).length;
    for (;;) {
      const bytes = source.getRandomValues(new Uint8Array(Math.ceil(bits / 8)));
      const whole = bytes.reduce((sum, byte) => sum * 256n + BigInt(byte), 0n);
      const drawn = BigInt.asUintN(bits, whole);
      if (drawn < bound) return drawn;
    }
  }

  // Returns a report from 1 to BLOCKS.
  return (answer) => {
    let block = BLOCK_OF.get(String(answer));
    if (block === undefined) throw new RangeError("Unknown answer: " + answer);
    if (below(OUT_OF) < LIES) block = (block + 1 + Number(below(BigInt(BLOCKS - 1)))) % BLOCKS;
    return block + 1;
  };
})();

if (typeof module !== "undefined") module.exports = { privatize };
""")


def report_header(best: Mechanism) -> str:
    """Name the column of reports after its mechanism, so that another cannot be used on them."""
    return fingerprint(best.block_of, best.epsilon)


def device_program(best: Mechanism, language: str, labels: Sequence[str]) -> str:
    """Write the program."""
    pairs = json.dumps(list(zip(labels, best.block_of.tolist(), strict=True))).replace(
        "<", "\\u003c"
    )
    chance = chance_of_lying(best.epsilon, best.outputs)
    return {"python": _PYTHON, "javascript": _JAVASCRIPT}[language].substitute(
        epsilon=best.epsilon,
        header=report_header(best),
        pairs=pairs,
        quoted=ascii(pairs),
        outputs=best.outputs,
        lies=chance.numerator,
        total=chance.denominator,
    )
