import { timeLimit } from "../time-limit.js";
import { compareClocks } from "./clock.js";
import { thisDevice } from "./notes.js";
import { idOf } from "./outbox.js";
import { readinessOf } from "./readiness.js";

const CHANGES_PER_BATCH = { most: 500, fewest: 10 };
const STATUSES = ["applied", "duplicate", "conflict", "held", "rejected"];
const PAUSE_MS = { afterSave: 50, idle: 30_000, afterFailure: 10_000 };
const REPORT_EVERY_MS = 600_000;
const PATIENCE_MS = 120_000;
const PORTAL = 511; // "sign in to this network"
const STOPPED = { 502: "The address answers, but Escapement is not running there. Tell whoever runs the server." };

class NoAnswer extends Error {}

function whyUnanswered(response, signal) {
  if (signal.aborted) return "silent";
  if (!response) return navigator.onLine ? "unreachable" : "offline";
  // Our server answers these routes only in JSON, and never with a redirect.
  return response.headers.get("Content-Type")?.includes("json") ? "cut off" : "intercepted";
}

/**
 * Takes the outbox to the server and brings back what changed, whenever there is a link.
 * `link` is "unknown", "good", "none", "signed out", "barred" or "failing"; it fires "link".
 * With no link, `detail` is "offline", "intercepted", "cut off", "silent" or "unreachable".
 */
export class Courier extends EventTarget {
  link = "unknown";
  #timer;
  #running = false;
  #again = false;
  #retryRefused = true;
  #reportedAt = 0;
  #reported;
  #askedToWait = 0;
  #batchSize = CHANGES_PER_BATCH.most;

  constructor(ledger) {
    super();
    this.ledger = ledger;
    ledger.addEventListener("saved", () => this.#runIn(PAUSE_MS.afterSave));
    addEventListener("online", () => this.#runIn(0));
    document.addEventListener("visibilitychange", () => document.hidden || this.#runIn(0));
  }

  sendNow() {
    this.#retryRefused = true;
    return this.run();
  }

  async run() {
    if (this.#running) return void (this.#again = true);
    [this.#running, this.#again, this.#askedToWait] = [true, false, 0];
    try {
      // Pull even if the push fails: that is how the device learns who is signed in now.
      const failure = await this.#push().catch((error) => error);
      await this.#pull();
      if (failure) throw failure;
      // The leader should hear of a change now, before the device is carried out of range.
      if (this.#reported && this.#reported !== JSON.stringify(await readinessOf(this.ledger))) this.#again = true;
      [this.link, this.detail] = ["good", ""];
    } catch (error) {
      [this.link, this.detail] = error instanceof NoAnswer ? [error.message, error.cause] : ["failing", error.message];
      if (this.link === "barred") await this.ledger.replica.bar().catch(() => {});
    }
    this.#running = false;
    this.dispatchEvent(new Event("link"));
    this.#runIn(this.#askedToWait || (this.#again ? 0 : this.link === "good" ? PAUSE_MS.idle : PAUSE_MS.afterFailure));
  }

  #runIn(delay) {
    if (this.#running) return void (this.#again = true);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.run(), delay);
  }

  async #push() {
    const readiness = await readinessOf(this.ledger);
    const { outbox, declarations } = this.ledger;
    const entries = outbox.inOrder("waiting", ...(this.#retryRefused ? ["rejected"] : []));
    const enters = declarations && declarations.role !== "regional";
    if (!enters) this.#reported = undefined;
    const isNews = JSON.stringify(readiness) !== this.#reported || Date.now() - this.#reportedAt > REPORT_EVERY_MS;
    if (!entries.length && !(enters && isNews)) return;
    do {
      const batch = entries.splice(0, this.#batchSize);
      const waiting = outbox.inOrder("waiting", "rejected").length - batch.length;
      const { results } = await this.#ask("sync/", { changes: batch.map((e) => e.change), device: { ...thisDevice(), waiting, readiness, clock: new Date().toISOString() } });
      // Only an answer to these very changes lets them go.
      const answers = (entry, i) => results[i]?.change_id === idOf(entry) && STATUSES.includes(results[i].status);
      if (!Array.isArray(results) || !batch.every(answers)) throw new NoAnswer("none", { cause: "intercepted" });
      await this.ledger.answered(batch, results);
    } while (entries.length);
    [this.#retryRefused, this.#reportedAt, this.#reported] = [false, Date.now(), JSON.stringify(readiness)];
  }

  async #pull() {
    const onServer = this.ledger.outbox.inOrder("sent", "held");
    for (let more = true; more; ) {
      const { until, edition, declarations } = this.ledger.replica.season ?? {};
      const query = new URLSearchParams(declarations ? { since: until, edition, digest: declarations.digest } : {});
      const reply = await this.#ask(`changes/?${query}`);
      if (!Number.isInteger(reply.until)) throw new NoAnswer("none", { cause: "intercepted" });
      more = reply.more;
      const held = new Set(reply.held);
      if (reply.since === 0 && until > 0) {
        // Another copy of the season has not had what the last one answered for.
        for (const entry of onServer.splice(0)) entry.state = "waiting";
        this.#again = true;
      }
      await this.ledger.pulled(reply, more ? [] : onServer.filter((entry) => !held.has(idOf(entry))));
      // A new protocol may have the site that a refused row named.
      if (reply.declarations) this.#retryRefused = this.#again = true;
    }
  }

  async #ask(route, body) {
    const token = document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
    const post = { method: "POST", body: JSON.stringify(body), headers: { "Content-Type": "application/json", "X-CSRFToken": token } };
    const options = { ...(body && post), redirect: "manual", signal: timeLimit(PATIENCE_MS) };
    const askedAt = Date.now();
    const response = await fetch(`/api/v1/seasons/${this.ledger.slug}/${route}`, options).catch(() => null);
    // On a link too slow for a whole batch, smaller ones still get through.
    if (body && options.signal.aborted) this.#batchSize = Math.max(CHANGES_PER_BATCH.fewest, body.changes.length >> 2);
    const reply = await response?.json().catch(() => null);
    const retryAfter = Number(response?.headers.get("Retry-After"));
    // With some spread, or every device that was turned away would come back at once.
    if (retryAfter > 0) this.#askedToWait = Math.min(retryAfter * 1000, PATIENCE_MS) * (1 + Math.random() / 2);
    if (response?.status >= 500 && response.status !== PORTAL) throw new NoAnswer("failing", { cause: reply?.detail ?? STOPPED[response.status] });
    if (!reply) throw new NoAnswer("none", { cause: whyUnanswered(response, options.signal) });
    if (response.ok) compareClocks(response, askedAt);
    if (response.ok) return reply;
    throw new NoAnswer({ 401: "signed out", 404: "barred" }[response.status] ?? "failing", { cause: reply.detail });
  }
}
