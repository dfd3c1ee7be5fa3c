"""Every desk of one open library, wired together. Imports and reports work through this."""

from shoka.data.acquisitions.book_orders import BookOrders
from shoka.data.acquisitions.charges import Charges
from shoka.data.acquisitions.funds import Funds
from shoka.data.acquisitions.invoices import Invoices
from shoka.data.acquisitions.jobs import Jobs
from shoka.data.acquisitions.purchases import Purchases
from shoka.data.acquisitions.receiving import Receiving
from shoka.data.binding.bindery import Bindery
from shoka.data.binding.shelf_work import ShelfWork
from shoka.data.binding.volumes import Volumes
from shoka.data.binding.work_list import WorkList
from shoka.data.catalogue.catalogue import Catalogue
from shoka.data.control.claims import Claims
from shoka.data.control.moves import Moves
from shoka.data.control.renewals import Renewals
from shoka.data.control.suggestions import Suggestions
from shoka.data.control.title_changes import TitleChanges
from shoka.data.lending.accounts import Accounts
from shoka.data.lending.arrivals import Arrivals
from shoka.data.lending.borrowers import Borrowers
from shoka.data.lending.circulation import Circulation
from shoka.data.lending.daily import DailyRun
from shoka.data.lending.holds import Holds
from shoka.data.lending.loan_rules import LoanRules
from shoka.data.lending.loans import Loans
from shoka.data.lending.loose_issues import LooseIssues
from shoka.data.lending.notices import Notices
from shoka.data.lending.opening_days import OpeningDays
from shoka.data.serials.cards import Cards
from shoka.data.serials.checkin import CheckIn
from shoka.data.serials.holdings import Holdings
from shoka.data.serials.lookup import Lookup
from shoka.data.serials.numbering import Numberings
from shoka.data.serials.post import Post
from shoka.data.serials.removals import Removals
from shoka.data.serials.summaries import Summaries
from shoka.data.serials.union_list import summarise_alone
from shoka.data.serials.unread import UnreadStatements
from shoka.data.shelves.in_house import InHouseUse
from shoka.data.shelves.stocktakes import Stocktakes
from shoka.data.store.journal import Journal
from shoka.data.store.operators import Operators
from shoka.data.store.store import Store
from shoka.data.upkeep.privacy import Privacy
from shoka.data.upkeep.trail import Trail


class Desks(Catalogue):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.journal = Journal(store)
        self.cards = Cards(self)
        self.summaries = Summaries(self, self.cards)
        self.summaries.register("union list", summarise_alone)
        self.numberings = Numberings(self, self.cards)
        self.holdings = Holdings(self, self.cards, self.numberings)
        self.checkin = CheckIn(self, self.cards)
        self.post = Post(store, self.summaries)
        self.lookup = Lookup(self)
        self.removals = Removals(self, self.cards)
        self.volumes = Volumes(self, self.cards)
        self.work_list = WorkList(self, self.cards, self.summaries)
        self.shelf_work = ShelfWork(self, self.work_list, self.holdings, self.removals)
        self.bindery = Bindery(self, self.work_list, self.volumes, self.removals)
        self.borrowers = Borrowers(self)
        self.calendar = OpeningDays(self)
        self.loan_rules = LoanRules(self)
        self.accounts = Accounts(self)
        self.loans = Loans(self, self.borrowers, self.loan_rules, self.calendar)
        self.notices = Notices(self, self.borrowers, self.loans, self.accounts)
        self.holds = Holds(self, self.calendar, self.notices)
        self.circulation = Circulation(self, self.loans, self.holds, self.accounts, self.notices)
        self.loose_issues = LooseIssues(self, self.cards, self.lookup)
        self.arrivals = Arrivals(self, self.borrowers, self.notices)
        self.claims = Claims(self, self.cards, self.checkin, self.summaries)
        self.suggestions = Suggestions(self, self.cards, self.numberings, self.summaries)
        self.renewals = Renewals(self, self.cards)
        self.title_changes = TitleChanges(self, self.cards, self.holdings, self.numberings, self.renewals)
        self.moves = Moves(self, self.cards, self.holdings, self.removals)
        self.unread = UnreadStatements(self, self.cards, self.holdings)
        self.funds = Funds(self)
        self.purchases = Purchases(self, self.funds)
        self.book_orders = BookOrders(self, self.purchases, self.borrowers, self.notices)
        self.receiving = Receiving(self, self.purchases, self.book_orders, self.circulation)
        self.charges = Charges(self, self.purchases, self.renewals, self.bindery, self.volumes)
        self.invoices = Invoices(self, self.purchases)
        self.jobs = Jobs(self, self.purchases, self.borrowers)
        self.stocktakes = Stocktakes(self, self.circulation)
        self.in_house = InHouseUse(self, self.loose_issues)
        self.operators = Operators(store)
        self.trail = Trail(self, self.borrowers)
        self.privacy = Privacy(self, self.borrowers, self.circulation, self.trail)
        self.daily = DailyRun(self.circulation, self.arrivals, self.privacy.forget_old)
