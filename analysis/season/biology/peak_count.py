"""The season's peak count: each stream's highest survey, live and dead fish together."""

import numpy as np

from analysis.formatting import listed, natural_sort_key
from analysis.season._arrays import iso_date
from analysis.season.cautions import Caution, catalog
from analysis.season.experiment.season import CountedSeason
from analysis.season.result import StreamPeak


def peak_surveys(season: CountedSeason) -> list[StreamPeak]:
    """Return each stream's highest survey.

    A stream that was visited but never counted has a `total` of None, which is not zero.
    """
    surveys = season.tables["peak_surveys"]
    streams, methods = surveys.labelled("site"), surveys.labelled("method", blank="")
    live, dead, days = surveys.numbers("live"), surveys.numbers("dead"), surveys.days()
    counted = ~(surveys.not_examined("live") | (np.isnan(live) & np.isnan(dead)))
    seen = np.where(counted, np.nansum([live, dead], axis=0), -1)
    order = np.lexsort([methods.codes, np.nan_to_num(live), -np.nan_to_num(days), seen])
    peaks = {streams.labels[streams.codes[row]]: row for row in order.tolist()}
    return [
        {
            "site": site,
            "date": None if np.isnan(days[row]) else iso_date(days[row]),
            "method": methods.labels[methods.codes[row]] or None,
            "live": None if np.isnan(live[row]) else int(live[row]),
            "dead": None if np.isnan(dead[row]) else int(dead[row]),
            "total": int(seen[row]) if counted[row] else None,
        }
        for site, row in sorted(peaks.items(), key=lambda peak: natural_sort_key(peak[0]))
    ]


def peak_count(
    season: CountedSeason, surveys: list[StreamPeak], cautions: list[Caution]
) -> int | None:
    """Return the protocol's peak count, or else the sum of the streams' peaks.

    Append a caution to `cautions` if a stream was not counted or not surveyed.
    """
    if (stated := season.protocol.peak_count) is not None or not surveys:
        return stated
    if uncounted := [survey["site"] for survey in surveys if survey["total"] is None]:
        have = "has" if len(uncounted) == 1 else "have"
        cautions.append(catalog.STREAM_NOT_COUNTED(streams=listed(uncounted), have=have))
        return None
    # Not every tributary is an index stream, so only the leader can say if one is missing.
    counted, spawning = [survey["site"] for survey in surveys], season.census.second.site.labels
    if unsurveyed := [site for site in spawning if site not in counted]:
        cautions.append(
            catalog.STREAM_NOT_SURVEYED(counted=listed(counted), unsurveyed=listed(unsurveyed))
        )
    return sum(survey["total"] or 0 for survey in surveys)
