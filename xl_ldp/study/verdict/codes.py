"""Every kind of finding, by its code."""

from xl_ldp.study import findings as of_studies
from xl_ldp.study.review import findings as of_reviews
from xl_ldp.tables import findings as of_all_data
from xl_ldp.tables import kinds
from xl_ldp.tables.detect.counts import findings as of_counts
from xl_ldp.tables.findings import Kind
from xl_ldp.tables.records import findings as of_records

KINDS: dict[str, Kind] = {
    kind.code: kind
    for module in (of_studies, of_reviews, of_all_data, kinds, of_records, of_counts)
    for value in vars(module).values()
    for kind in (value.values() if isinstance(value, dict) else [value])
    if isinstance(kind, Kind)
}
