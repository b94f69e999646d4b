// Numbers as people type them: 7,5 and 1.000. The twin of fieldforms/reading/numbers.py.
import { BadCell } from "../cells.js";

const THOUSANDS_OR_DECIMAL = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^(-?[1-9]\d{0,2}([.,])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d+)?$/;

/** Digits and a point. What is not a number comes back as it is. */
export function plainNumber(typed, column) {
  const text = typed.normalize("NFKC").replace("−", "-");
  if (THOUSANDS_OR_DECIMAL.test(text)) return thousandsOrDecimal(text, column);
  const [, whole, mark, fraction = ""] = GROUPED.exec(text) ?? [];
  if (whole) return whole.replaceAll(mark, "") + fraction.replace(",", ".");
  return /^[-+]?\d*[.,]?\d*$/.test(text) ? text.replace(",", ".") : typed;
}

function thousandsOrDecimal(text, { kind, plausible: [low, high] = [-Infinity, Infinity] }) {
  const [thousands, decimal] = [text.replace(/[.,]/, ""), text.replace(",", ".")];
  if (kind === "integer" && !text.endsWith("000")) return thousands;
  const plausible = [thousands, decimal].filter((each) => low <= Number(each) && Number(each) <= high);
  if (plausible.length === 1) return plausible[0];
  if (kind === "number" && text === decimal) return decimal;
  if (kind === "integer" && text !== decimal) return thousands;
  throw new BadCell(`"${text}" may be ${thousands} or ${Number(decimal)}. Type it as one of those.`);
}
