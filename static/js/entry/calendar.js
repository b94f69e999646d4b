// Dates are the river's, as ISO text. Nothing here reads the device's own time zone.
const DAY_MS = 86_400_000;
const utc = (date) => new Date(`${date}T00:00Z`);
const clocks = {};
let lastAnswer = {};
const dayFormat = new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", weekday: "short", day: "numeric", month: "short" });

export function riverToday(timeZone) {
  const asked = `${timeZone} ${Math.floor(Date.now() / 60_000)}`; // every check asks, and Intl is slow
  if (asked !== lastAnswer.asked) lastAnswer = { asked, date: riverClock(timeZone).date };
  return lastAnswer.date;
}

/** The river's date and time of day at an instant. */
export function riverClock(timeZone, instant = Date.now()) {
  clocks[timeZone] ??= new Intl.DateTimeFormat("en", { timeZone, year: "numeric", month: "2-digit", day: "2-digit", hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
  const parts = Object.fromEntries(clocks[timeZone].formatToParts(instant).map((p) => [p.type, p.value]));
  return { date: `${parts.year}-${parts.month}-${parts.day}`, time: `${parts.hour}:${parts.minute}` };
}

/** Weeks run Sunday to Saturday, and week 1 begins on 1 January. */
export function statisticalWeek(date) {
  const newYear = utc(`${date.slice(0, 4)}-01-01`);
  return Math.floor(((utc(date) - newYear) / DAY_MS + newYear.getUTCDay()) / 7) + 1;
}

export const isDate = (text) => /^(19|2\d)\d\d-\d\d-\d\d$/.test(text) && !isNaN(utc(text)) && addDays(text, 0) === text;
export const addDays = (date, days) => new Date(+utc(date) + days * DAY_MS).toISOString().slice(0, 10);
export const dayInWords = (date) => dayFormat.format(utc(date)).replace(",", "");
export const minutesOf = (time) => Number(time.slice(0, 2)) * 60 + Number(time.slice(3));
