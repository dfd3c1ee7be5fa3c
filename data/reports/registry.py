"""Every report. The command line and the menu both find them here."""

from shoka.data.reports import binding, budgets, control, lending, lists, purchases, serials
from shoka.data.reports.report import Column, Listing, Row
from shoka.data.rules.language import Message, _

REPORTS = {
    report.name: report
    for report in (
        *serials.REPORTS,
        *control.REPORTS,
        *lists.REPORTS,
        *binding.REPORTS,
        *lending.REPORTS,
        *purchases.REPORTS,
        *budgets.REPORTS,
    )
}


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
