"""Amounts of money, in whole minor units of a currency."""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from shoka.data.rules.errors import BadInput
from shoka.data.rules.language import _
from shoka.data.rules.text import narrow

_DECIMALS = {
    **dict.fromkeys(("JPY", "KRW", "VND", "CLP", "ISK", "PYG", "UGX", "XAF", "XOF", "XPF"), 0),
    **dict.fromkeys(("BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND"), 3),
}
# CP932 shows the backslash as a yen sign.
_SIGNS = {"¥": "JPY", "\\": "JPY", "円": "JPY", "$": "USD", "US$": "USD", "€": "EUR", "£": "GBP", "₩": "KRW"}
_DOLLARS = ("AUD", "CAD", "HKD", "NZD", "SGD", "TWD")
_PRICE = re.compile(r"([^\d\s.,-]*) ?([0-9][0-9., ']{0,18}?) ?([^\d\s.,-]*)")
_GROUPED = re.compile(r"[0-9]+|[1-9][0-9]{0,2}([., '])[0-9]{3}(\1[0-9]{3})*")


@dataclass(frozen=True)
class Money:
    minor: int
    currency: str

    @property
    def amount(self) -> Decimal:
        return Decimal(self.minor).scaleb(-decimals(self.currency))

    def __str__(self) -> str:
        return f"{self.amount:,} {self.currency}"


def decimals(currency: str) -> int:
    return _DECIMALS.get(currency, 2)


def read_currency(text: str) -> str:
    code = narrow(text).upper()
    code = _SIGNS.get(code, code)
    if not re.fullmatch("[A-Z]{3}", code):
        raise BadInput(_("'{text}' is not a currency: use a code such as JPY or USD.", text=text))
    return code


def read_money(text: str, currency: str) -> Money:
    """Read 1200, ¥12,820, 12,50 or USD 1,234.50. `currency` applies where the text names none."""
    unreadable = BadInput(_("'{text}' is not a price.", text=text))
    match = _PRICE.fullmatch(narrow(text))
    if not match:
        raise unreadable
    sign = match[3] or match[1]
    if sign and not (sign == "$" and currency in _DOLLARS):
        try:
            currency = read_currency(sign)
        except BadInput:
            raise unreadable from None
    places = decimals(currency)
    whole, fraction = _split_amount(match[2], places)
    if not _GROUPED.fullmatch(whole) or len(whole) > 15:
        raise unreadable
    if fraction[places:].strip("0"):
        raise BadInput(_("'{text}' has more decimals than {currency} has.", text=text, currency=currency))
    return Money(int(re.sub(r"\D", "", whole) + fraction[:places].ljust(places, "0")), currency)


def _split_amount(digits: str, places: int) -> tuple[str, str]:
    """Three digits after the last mark are thousands, unless that mark can only be a decimal point."""
    match = re.fullmatch(r"(.+)([.,])([0-9]+)", digits)
    if not match:
        return digits, ""
    whole, mark, tail = match.groups()
    if len(tail) == 3 and _GROUPED.fullmatch(digits) and (mark == "," or mark in whole or places == 0):
        return digits, ""
    return whole, tail


def from_decimal(amount: str | Decimal, currency: str) -> Money:
    return Money(int(Decimal(amount).scaleb(decimals(currency)).to_integral_value(ROUND_HALF_UP)), currency)
