import { known } from "./terms.js";

export function implausible(row, season) {
  for (const { name, label, plausible } of season.forms[row.table].columns) {
    const value = row[name];
    if (plausible && known(value) && (value < plausible[0] || value > plausible[1])) {
      return { column: name, label, value, low: plausible[0], high: plausible[1] };
    }
  }
  return false;
}

export function value_repeated(row, season) {
  const column = season.forms[row.table].columns.find(({ name, unique }) => unique && season.others(row, row.table, { [name]: row[name] }).length);
  return column && { column: column.name, label: column.label, value: row[column.name] };
}

export function date_outside_season({ date }, { protocol: { starts, ends, year } }) {
  return known(date) && (date < (starts ?? `${year}-01-01`) || date > (ends ?? `${year}-12-31`)) && { date };
}

export function date_in_future({ date }, season) {
  return known(date) && date > season.today && { date };
}
