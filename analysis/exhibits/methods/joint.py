"""The joint model in words."""

from analysis.exhibits.methods.base import Alternative, Description, Passage
from analysis.exhibits.methods.references import DARROCH_1961, HUGGINS_1989
from analysis.formatting import class_phrase, fish, p_value
from analysis.season.estimators.joint import JointEstimator
from analysis.season.result import ClassResult, Result


class JointDescription(Description):
    estimator = JointEstimator
    interval_note = "The joint model's SE and interval are from its likelihood."

    def alternatives(self, size: ClassResult) -> list[Alternative]:
        if not (joint := size["joint"]) or size["method"] == self.estimator.name:
            return []
        note = ""
        if joint["at_least"] is not None:
            note = f"At least {fish(joint['at_least'])}"
        elif joint["difference_p"] is not None:
            note = f"P of the difference: {p_value(joint['difference_p'])}"
        return [
            Alternative(self.estimator.label, joint["estimate"], joint["se"], joint["ci"], note)
        ]

    def methods(self, result: Result) -> list[Passage]:
        if not (names := self.classes_estimated(result)):
            return []
        sex = ", by sex," if result["joint_model"]["by_sex"] else ""
        return [
            Passage(
                f"The abundance of {class_phrase(names)} was estimated with one model for all size "
                "classes, which joins the conditional likelihood of ",
                HUGGINS_1989.narrative,
                " to the strata of ",
                DARROCH_1961.narrative,
                ". In each event, the log odds of catching a fish varied by "
                f"stratum{sex} and with length, as a line and a natural cubic spline. The share "
                "of fish that went from each marking stratum to each recovery stratum varied with "
                "length too. Mild Gaussian penalties took the place of choosing by test. With P a "
                "fish's chance of being seen at all, and the sum over the fish that were seen:",
                formula="N = Σ 1 / P",
            ),
            Passage(
                "Each fish's odds of going unseen were corrected for bias. The standard error is "
                "by the delta method, and the 95% interval is log-normal in the fish that were not "
                "seen. A class whose upper limit was over ten times its lower is given only as a "
                f"lower limit. Each of {result['replicates']:,} replicates drew all classes "
                "together, and gave the chance of the goal. The same model weighted each fish for "
                "composition, and a fish of unknown age or sex took the shares of its 50 mm class."
            ),
        ]
