import { known } from "./terms.js";

export function exclusion_without_cause({ cause }, season) {
  const goalClass = season.protocol.goal_class ?? season.protocol.size_classes.at(-1).name;
  const isOfGoalClass = ({ size_class }) => !known(size_class) || size_class === goalClass;
  return !known(cause) && season.find("harvest").some((row) => row.fish > 0 && isOfGoalClass(row)) && {};
}
