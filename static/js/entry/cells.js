// From what was typed to a cell, by the rules of fieldforms/columns, so that the server will
// store whatever this accepts.
import { NOT_EXAMINED, PIT_CODE, fold, siteNamed } from "../checks/terms.js";
import { isDate } from "./calendar.js";

export class BadCell extends Error {}

const PRINTED_TAG = /^([A-Z0-9?][A-Z0-9?/-]*|([A-Z]{1,2}|black|blue|brown|clear|gray|green|grey|orange|pink|purple|red|white|yellow) [0-9?]+)$/i;

function refuse(text, what) {
  throw new BadCell(`"${text.slice(0, 40)}" ${what}`);
}

function readText(text, column) {
  if (text.length > column.longest) refuse(text, `is longer than ${column.longest} characters.`);
  return text.replace(/\r\n?/g, "\n").replaceAll("\0", "");
}

const READERS = {
  code(text, { choices, label }) {
    const choice = choices.find(({ code }) => fold(code) === fold(text)) ?? choices.find((c) => fold(c.label) === fold(text));
    return choice?.code ?? refuse(text, `is not a code for ${label.toLowerCase()}. Use ${choices.map((c) => c.code).join(", ")}.`);
  },
  integer(text, { label, advice }) {
    return /^\d{1,9}(\.0*)?$/.test(text) ? parseInt(text, 10) : refuse(text, `is not a ${label.toLowerCase()}. ${advice}`);
  },
  number(text) {
    return /^[-+]?(\d{1,9}(\.\d*)?|\.\d+)$/.test(text) ? Number(text) : refuse(text, "is not a number. Use digits and a point, as 7.5.");
  },
  date(text, _, { year }) {
    return isDate(text) ? text : refuse(text, `is not a date. Write it as ${year}-07-31.`);
  },
  time(text) {
    const [, hour, minute] = /^(\d\d?):?(\d\d)(?::\d\d)?$/.exec(text) ?? [];
    if (hour < 24 && minute < 60) return `${hour.padStart(2, "0")}:${minute}`;
    return refuse(text, "is not a time. Use the 24-hour clock, as 725 or 14:05.");
  },
  tag(text, column) {
    if (/\d/.test(text) && (PRINTED_TAG.test(text) || PIT_CODE.test(text))) return readText(text, column);
    const advice = "Leave it blank if there is none, and write ? for a digit that cannot be read.";
    return refuse(text, `is not a ${column.label.toLowerCase()}. ${advice}`);
  },
  card(text, column) {
    if (/^\d{1,9}(\.0*)?$/.test(text)) return parseInt(text, 10);
    if (/^(?=.*\d)(?=.*[A-Z-])[A-Z0-9][A-Z0-9-]*$/i.test(text)) return readText(text.toUpperCase(), column);
    return refuse(text, "is not a scale card. Write it as 12, or as 12A.");
  },
  age(text) {
    return /^[0-9R]\.[0-9R]$/i.test(text) ? text.toUpperCase() : refuse(text, "is not an age. Use freshwater.ocean, as 1.3 or R.3.");
  },
  site(text, _, { sites }) {
    const site = siteNamed(text, { sites });
    return site?.name ?? refuse(text, `is not a site of this season. Use one of: ${sites.map((s) => s.name).join(", ")}.`);
  },
  size_class(text, _, { size_classes: classes }) {
    const size = classes.find(({ name }) => fold(name) === fold(text));
    return size?.name ?? refuse(text, `is not a size class. Use ${classes.map((s) => s.name).join(", ")}.`);
  },
};

export function parseCell(column, typed, protocol) {
  const text = typed.trim();
  if (!text && column.required) throw new BadCell(`A ${column.label.toLowerCase()} is needed.`);
  if (!text) return null;
  if (column.observed && !column.required && text.toUpperCase() === NOT_EXAMINED) return NOT_EXAMINED;
  return (READERS[column.kind] ?? readText)(text, column, protocol);
}
