"""Every report. The command line and the menu both find them here."""

from shoka.data.reports import (
    binding,
    budgets,
    catalogues,
    control,
    labels,
    lending,
    lists,
    purchases,
    serials,
    stocktaking,
    use,
)
from shoka.data.reports.report import Column, Listing, Row
from shoka.data.rules.language import Message, _

BY_DESK = (
    (Message("Serials"), (*serials.REPORTS, *control.REPORTS, *lists.REPORTS)),
    (Message("Binding"), binding.REPORTS),
    (Message("Lending"), lending.REPORTS),
    (Message("Acquisitions"), (*purchases.REPORTS, *budgets.REPORTS)),
    (Message("Catalogue"), (*catalogues.REPORTS, *labels.REPORTS)),
    (Message("Shelves"), (*stocktaking.REPORTS, *use.REPORTS)),
)
REPORTS = {report.name: report for _desk, reports in BY_DESK for report in reports}


def report_list() -> Listing:
    columns = (
        Column("name", Message("Name")),
        Column("title", Message("Report")),
        Column("filters", Message("Filters")),
    )
    rows: list[Row] = [
        {
            "name": name,
            "title": str(report.title),
            "filters": " ".join(field.name for field in report.filters),
        }
        for name, report in REPORTS.items()
    ]
    return Listing(_("Reports"), [], columns, rows)
