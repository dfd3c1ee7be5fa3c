"""The demonstration's binding runs: some finished, one still out, and a work list waiting."""

from datetime import date, timedelta
from functools import partial

from shoka.app.demo.history import History
from shoka.data.binding.bindery import in_order
from shoka.data.desks import Desks

_BINDER = {"name": "Quayside Bindery", "email": "orders@quayside.example", "address": "4 Rope Walk, Minato"}


def plan(desks: Desks, history: History) -> None:
    desks.vendors.save(_BINDER)
    first = history.start.year
    history.on(date(first + 1, 8, 1), partial(_send, desks, history, {"year": first}, returns=True))
    history.on(
        date(first + 2, 8, 1),
        partial(_send, desks, history, {"year": first + 1, "location": "MAIN"}, returns=True),
    )
    history.on(
        history.ago(days=35),
        partial(_send, desks, history, {"year": first + 1, "location": "PHYS"}, returns=False),
    )


def _send(desks: Desks, history: History, filters: dict[str, object], returns: bool) -> None:
    units = [unit for unit in desks.work_list.due(filters) if not unit.obstacle]
    first = max(4101, desks.items.next_accession())
    order = desks.bindery.dispatch(
        units, {"binder": _BINDER["name"], "price": "2,400", "first_accession": first}
    )
    if order and returns:
        volumes = [volume.id for volume in desks.volumes.listed(in_order(order.id))]
        history.on(order.sent_on + timedelta(days=24), partial(desks.bindery.accept_all, volumes))
