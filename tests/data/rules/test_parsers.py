"""Every parser gives a result or a clear error, soon, whatever it is given."""

import time
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shoka.data import BadInput
from shoka.data.lending import due_dates
from shoka.data.rules.reading import run_statements
from shoka.data.rules.reading.checkin_line import read_checkin_line
from shoka.data.rules.reading.choice import read_issue
from shoka.data.rules.reading.cover_readings import read_cover
from shoka.data.rules.reading.run_statements import read_statement
from shoka.data.rules.serials import binding_instructions
from shoka.data.rules.serials.patterns.frequency import read_frequency
from shoka.data.rules.serials.patterns.parsing import read_pattern
from shoka.data.rules.serials.patterns.subfields import predict
from shoka.data.rules.values import dates, identifiers, money
from shoka.data.rules.values.call_numbers import shelf_key
from shoka.data.rules.values.technical_report_numbers import number_key
from tests.support import LONG

MONTHLY = "$a v. $b no. $u 12 $v r $i (year) $j (month) $w m"
PARSERS = {
    "issue": read_issue,
    "issue under a pattern": lambda text: read_issue(text, read_pattern(MONTHLY)),
    "typed issue": read_cover,
    "check-in line": read_checkin_line,
    "pattern": read_pattern,
    "subfields": lambda text: predict(MONTHLY, text, 3),
    "frequency": read_frequency,
    "run": run_statements.read_statement,
    "lacks": lambda text: run_statements.read_statement("1(1990)-40(2029)", text),
    "hlv": lambda text: run_statements.read_hlv(text, "1990-2000"),
    "hlyr": lambda text: run_statements.read_hlv("1-5", text),
    "statement": read_statement,
    "date": dates.read_date,
    "time": dates.read_time,
    "year": dates.read_year,
    "month": dates.read_month,
    "call number": shelf_key,
    "report number": number_key,
    "period": lambda text: (
        due_dates.read_period(text).lends and due_dates.read_period(text).end(date(2026, 1, 31))
    ),
    "weekdays": due_dates.read_weekdays,
    "money": lambda text: money.read_money(text, "USD"),
    "rate": money.read_rate,
    "discount": money.read_discount,
    "unit": binding_instructions.read_unit_size,
    "months": binding_instructions.read_months,
    "issn": identifiers.read_issn,
    "isbn": identifiers.read_isbn,
    "ncid": identifiers.read_ncid,
    "cover code": identifiers.read_cover_code,
    "email": identifiers.read_email,
}
WORDS = "v. no. pt. suppl Jan Feb Dec spring winter 巻 号 年 月 日 通巻 令和 元 昭和 weeks month year issues $a $b $i $j $u $v $w $x $y (year) (month) om pm m r USD % R e @"
PIECES = st.one_of(
    st.sampled_from(
        [*WORDS.split(), *"()-/,;:.+=[] *²٣１", "0", "00", "2026", "1999", "9999", "0000", "31", "9" * 20]
    ),
    st.integers(0, 14).map(str),
    st.text(max_size=2),
)


def gives_a_result_or_a_reason(parser, text):
    began = time.process_time()
    try:
        parser(text)
    except BadInput as error:
        assert str(error)
    assert time.process_time() - began < 10


@pytest.mark.parametrize("name", PARSERS)
@given(text=st.lists(PIECES, max_size=14).map("".join))
def test_any_text(name, text):
    gives_a_result_or_a_reason(PARSERS[name], text)


@pytest.mark.parametrize("name", PARSERS)
def test_the_longest_text_that_a_field_takes(name):
    length = (
        4_000 if name in ("run", "lacks", "hlv", "hlyr") and not LONG else 20_000
    )  # they share the statement's reader
    for piece in ("1", "1-", "(", "1,", "a", "v.1 ", "1/", "1(1)", " -", "$a", "一", "a.", "1:", "a@"):
        gives_a_result_or_a_reason(PARSERS[name], (piece * length)[:length])
