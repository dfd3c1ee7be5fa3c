"""Every report. The command line and the menu both find them here."""

from shoka.data.reports import serials

REPORTS = {report.name: report for report in (serials.TITLES, serials.HOLDINGS, serials.RECEIPTS)}
