// Whether a sheet's date can still be trusted: the day may have turned, or the clock may be wrong.
import { dayInWords, riverClock, riverToday } from "./calendar.js";
import { clockError } from "./device/clock.js";
import { note, recall } from "./device/notes.js";

const SET_BACK_MS = 3_600_000; // more than a clock is put back to correct it

/** Today by the device's `clock`, and by the `server` and at the `lastUse` where those differ. */
function days(ledger) {
  const { timezone, year } = ledger.protocol;
  const [now, clock] = [Date.now(), riverToday(timezone)];
  const other = (instant) => [riverClock(timezone, instant).date].find((date) => date !== clock);
  let latest = ledger.replica.season.heardAt;
  for (const { change } of ledger.outbox.entries.values()) latest = Math.max(latest, Date.parse(change.made_at) || 0);
  const lastUse = latest - now > SET_BACK_MS ? other(latest) : undefined;
  const server = clockError() ? other(now - clockError()) : undefined;
  // In another year than the season's, it is the server's clock that is wrong.
  return { clock, lastUse, server: server?.startsWith(year) ? server : undefined };
}

// For each date, what the clocks said when the crew last chose it.
const choices = (ledger) => recall(`dates ${ledger.slug}`) ?? {};
const reading = ({ clock, server, lastUse }) => [clock, server, lastUse && "set back"].filter(Boolean).join(" ");
const keep = (ledger, date, said) => note(`dates ${ledger.slug}`, { ...choices(ledger), [date]: said });

export function noteChosen(ledger, date) {
  keep(ledger, date, reading(days(ledger)));
}

/** A date that the crew came to by a link, or by default, counts as chosen by the device's clock alone. */
export function noteOpened(ledger, date) {
  if (!choices(ledger)[date]) keep(ledger, date, riverToday(ledger.protocol.timezone));
}

export function isToday(ledger, date) {
  const { clock, server } = days(ledger);
  return date === clock || date === server;
}

/** Why to ask about a sheet's date, and the day to offer in its place; or null. */
export function doubtAbout(ledger, date) {
  const now = days(ledger);
  const { clock, server, lastUse } = now;
  const chosen = choices(ledger)[date];
  // With no note at all the disk is full, and could not keep the answer either.
  if (!chosen || chosen === reading(now) || (!lastUse && date === (server ?? clock))) return null;
  // A sheet that was opened after its season is being typed from paper, and today is nothing to it.
  const { year, ends = `${year}-12-31` } = ledger.protocol;
  if (!lastUse && !server && date <= ends && chosen.slice(0, 10) > ends) return null;
  const says = `This device's clock says ${dayInWords(clock)}`;
  if (lastUse) return { day: lastUse, why: `${says}, but it has already been used on ${dayInWords(lastUse)}. Set its clock.` };
  if (server) return { day: server, why: `${says}, but by the server's it is ${dayInWords(server)}. Set whichever is wrong.` };
  return { day: clock, why: `Today is ${dayInWords(clock)}.` };
}
