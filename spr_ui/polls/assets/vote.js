// The student's page. The true answer exists only as the argument of `answer`.

/**
 * A vote always goes to the `path` at which it was made, so its `group` is the one that counts it.
 * @typedef {{report: number, token: string, path?: string, group?: string}} Vote
 */

/** @param {string} id */
const part = (id) => document.getElementById(id);

const poll = JSON.parse(part("poll").textContent);
const outputs = Math.max(...poll.blockOf) + 1;
const merged = outputs < poll.answers.length;
const [lies, outOf] = [BigInt(poll.lies), BigInt(poll.outOf)];
const slot = `spr-vote-${poll.id}`;

/** @param {number} count @returns {string} Secure random bytes, in hexadecimal. */
function randomHex(count) {
  const bytes = crypto.getRandomValues(new Uint8Array(count));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** @param {bigint} bound @returns {bigint} A whole number below the bound, exactly uniform. */
function below(bound) {
  const bits = bound.toString(2).length;
  for (;;) {
    const drawn = BigInt.asUintN(bits, BigInt(`0x${randomHex(Math.ceil(bits / 8))}`));
    if (drawn < bound) return drawn;
  }
}

// How many blocks the report lies beyond the true one. It is drawn before the tap, so that the work
// after the tap is the same for every answer, truthful or not.
let shift = below(outOf) < lies ? 1 + Number(below(BigInt(outputs - 1))) : 0;

/** @returns {Storage | undefined} The longest-lived storage that this browser allows. */
function findStorage() {
  for (const name of ["localStorage", "sessionStorage"]) {
    try {
      window[name].setItem("spr-probe", "");
      window[name].removeItem("spr-probe");
      return window[name];
    } catch {
      // It is blocked or full, so try the next.
    }
  }
}
const storage = poll.rehearsal ? undefined : findStorage();

/** @returns {Vote | undefined} The vote that this phone has drawn already, in any tab. */
function savedVote() {
  try {
    const { report, token, path, group } = JSON.parse(storage.getItem(slot));
    return { report, token, path, group };
  } catch {
    return undefined;
  }
}

/** @param {number} block @returns {string} */
const blockName = (block) => poll.answers.filter((_, at) => poll.blockOf[at] === block).join(" / ");

/** @param {number} chance @returns {string} A percentage that is never rounded up to certainty. */
function percent(chance) {
  if (chance > 0.999) return "over 99.9\u00a0%";
  return `${(100 * chance).toFixed(chance > 0.99 ? 1 : 0)}\u00a0%`;
}

/** @param {string} id @param {...(string | Node)} content Strings go in as text, never as markup. */
const write = (id, ...content) => part(id).replaceChildren(...content);

/** @param {string} tag @param {string} textContent @returns {HTMLElement} */
const element = (tag, textContent) =>
  Object.assign(document.createElement(tag), { textContent, dir: "auto" });

/** Say how private the report is, from the very numbers that draw it. */
function explain() {
  const truth = percent(Number(outOf - lies) / Number(outOf));
  const odds = (Number(outOf - lies) * (outputs - 1)) / Number(lies);
  const epsilon = Math.abs(Math.log(odds)) - 1e-9; // so that a rounding error cannot tip it over
  const roundedUp = (value) => (Math.ceil(100 * value) / 100).toLocaleString("en");
  const own = merged ? "the block (set of answers) that holds your answer" : "your answer";
  const other = outputs === 2 ? "the other one" : "another one at random";
  write(
    "promise",
    `Tap your true answer. Your phone sends ${own} `,
    element("strong", `${truth} of the time`),
    `, and otherwise ${other}. Privacy level: `,
    element("strong", `ε\u00a0=\u00a0${roundedUp(Math.max(epsilon, 1e-9))}`),
    ".",
  );
  write(
    "afterword",
    `A report matches the true answer ${truth} of the time. Only you know whether yours does.`,
  );
  write(
    "bound",
    `Any report is at most ${roundedUp(Math.exp(epsilon))} times as likely to come from one true `,
    "answer as from another. This is local differential privacy: ε is the logarithm of that ",
    "number, and a smaller ε is more private.",
    merged ? " A report names only one of these blocks:" : "",
  );
  const blocks = Array.from({ length: merged ? outputs : 0 }, (_, block) => blockName(block));
  write("blocks", ...blocks.map((name) => element("li", name)));
  part("weak").hidden = epsilon <= poll.weakEpsilon;
  part("how").hidden = false;
}

/**
 * Post a vote once.
 * @param {Vote} vote
 * @returns {Promise<{counted: boolean, final: boolean, error?: string}>}
 */
async function post({ report, token, path = location.pathname }) {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), 8000);
  try {
    const response = await fetch(path, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ report, token }),
      signal: patience.signal,
    });
    // The body decides, since a hotspot's sign-in page also answers 200.
    const { status, error } = await response.json();
    const counted = status === "counted" || status === "repeated";
    const passing = response.status >= 500 || [408, 429].includes(response.status);
    return { counted, final: counted || (Boolean(error) && !passing), error };
  } catch {
    return { counted: false, final: false };
  } finally {
    clearTimeout(timer);
  }
}

/** Send a vote until the server has its say. Every try is the same vote. @param {Vote} vote */
async function send(vote) {
  part("again").hidden = true;
  write("status", "Sending…");
  let result = await post(vote);
  for (let tries = 1; tries <= 3 && !result.final; tries++) {
    write("status", "The server has not replied. Trying again…");
    // At random, so that a whole class does not come back at the same instant.
    await new Promise((resume) => setTimeout(resume, 500 * tries * (1 + Math.random())));
    result = await post(vote);
  }
  if (result.counted) write("verb", "Your phone sent");
  const failure = result.error ?? "The server did not answer. Check your connection.";
  const group = vote.group ? [", in the group ", element("bdi", vote.group)] : [];
  write("status", ...(result.counted ? ["✓ Counted once", ...group, "."] : [failure]));
  part("onward").hidden = !result.final;
  part("again").hidden = result.final;
  part("again").onclick = () => send(vote);
}

/** @param {Vote} vote */
function showVote(vote) {
  shift = Number.NaN; // with the report, it would give the answer away
  part("asking").remove();
  part("sent").hidden = false;
  part("onward").hidden = true;
  part("next").setAttribute("href", `${vote.path ?? ""}?next`);
  write("report", blockName(vote.report - 1));
  part("card").focus();
  if (poll.rehearsal) {
    write("verb", "Your phone would send");
    write("again", "Try again");
    Object.assign(part("again"), { hidden: false, onclick: () => location.reload() });
  } else {
    write("kicker", "A private poll"); // this link may be the other group's
    send(vote);
  }
}

/** @param {number} truth The place of the answer that was tapped. */
function answer(truth) {
  const report = ((poll.blockOf[truth] + shift) % outputs) + 1;
  const place = { path: location.pathname, group: poll.group };
  const vote = savedVote() ?? { report, token: randomHex(16), ...place };
  try {
    storage?.setItem(slot, JSON.stringify(vote));
  } finally {
    showVote(vote);
  }
}

write("question", poll.question);
if (poll.rehearsal) write("kicker", "Preview: nothing is sent");
else if (poll.group) write("kicker", "A private poll, for ", element("bdi", poll.group));
explain();
part("closed").hidden = !poll.closed;
part("onward").hidden = poll.rehearsal; // the teacher may move on before this phone has answered
part("waiting").hidden = !poll.waiting;
part("forgetful").hidden = poll.rehearsal || Boolean(storage);

const earlier = savedVote();
if (earlier) {
  showVote(earlier);
} else if (!poll.closed) {
  const button = (label, at) =>
    Object.assign(element("button", label), { type: "button", onclick: () => answer(at) });
  write("answers", ...poll.answers.map(button));
  part("asking").hidden = false;
}
