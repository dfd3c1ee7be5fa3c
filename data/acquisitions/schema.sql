-- A fiscal year is known by the calendar year in which it starts.
CREATE TABLE closed_years (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    year INTEGER NOT NULL UNIQUE
);

CREATE TABLE funds (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    year INTEGER NOT NULL,
    department TEXT NOT NULL,
    account TEXT NOT NULL,
    department_key TEXT NOT NULL,
    account_key TEXT NOT NULL,
    UNIQUE (year, department_key, account_key)
);

-- A book, a year of a subscription, a binding order or a copy job. price is for one, before the discount.
-- requester is the name of one who is no borrower.
CREATE TABLE purchases (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    stage TEXT NOT NULL,
    control TEXT UNIQUE,
    title TEXT NOT NULL,
    department TEXT NOT NULL DEFAULT '',
    requester_id INTEGER REFERENCES borrowers,
    requester TEXT NOT NULL DEFAULT '',
    fund_id INTEGER REFERENCES funds,
    vendor_id INTEGER REFERENCES vendors,
    method TEXT NOT NULL DEFAULT '',
    quantity INTEGER NOT NULL DEFAULT 1,
    delivered INTEGER NOT NULL DEFAULT 0,
    paid INTEGER NOT NULL DEFAULT 0,
    price INTEGER,
    currency TEXT,
    rate TEXT NOT NULL DEFAULT '1',
    discount TEXT NOT NULL DEFAULT '0',
    selected_on TEXT,
    ordered_on TEXT,
    due_on TEXT,
    chased_on TEXT,
    reason TEXT NOT NULL DEFAULT '',
    holding_id INTEGER REFERENCES holdings,
    subscription_year INTEGER,
    binding_order_id INTEGER REFERENCES binding_orders
);
CREATE INDEX purchases_by_stage ON purchases (stage, kind);
CREATE INDEX purchases_by_requester ON purchases (requester_id) WHERE requester_id IS NOT NULL;
CREATE INDEX purchases_by_holding ON purchases (holding_id, subscription_year);
CREATE INDEX purchases_by_binding_order ON purchases (binding_order_id);

-- A year that was bought under a former title covers the title that continues it there.
CREATE VIEW subscription_years AS
SELECT holding_id, subscription_year AS year, paid FROM purchases WHERE holding_id AND stage != 'cancelled'
UNION ALL
SELECT later.id, subscription_year, paid FROM purchases
JOIN holdings AS earlier ON earlier.id = holding_id
JOIN record_links ON earlier_id = earlier.record_id AND relation = 'continues'
JOIN holdings AS later ON later.record_id = record_links.record_id AND later.location_id = earlier.location_id
WHERE stage != 'cancelled';

CREATE TABLE book_requests (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    purchase_id INTEGER NOT NULL UNIQUE REFERENCES purchases,
    purpose TEXT NOT NULL,
    reading TEXT NOT NULL,
    author TEXT NOT NULL,
    publisher TEXT NOT NULL,
    year TEXT NOT NULL,
    isbn TEXT NOT NULL,
    volume TEXT NOT NULL,
    origin TEXT NOT NULL,
    class_number TEXT NOT NULL,
    title_key TEXT NOT NULL,
    isbn_key TEXT NOT NULL
);
CREATE INDEX book_requests_by_title ON book_requests (title_key);
CREATE INDEX book_requests_by_isbn ON book_requests (isbn_key);

-- invoice_line_id is NULL until the copy is paid for.
CREATE TABLE deliveries (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    purchase_id INTEGER NOT NULL REFERENCES purchases,
    item_id INTEGER NOT NULL UNIQUE REFERENCES items,
    day TEXT NOT NULL,
    cost INTEGER NOT NULL,
    invoice_line_id INTEGER REFERENCES invoice_lines,
    returned_on TEXT
);
CREATE INDEX deliveries_by_purchase ON deliveries (purchase_id);

CREATE TABLE copy_jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    purchase_id INTEGER NOT NULL UNIQUE REFERENCES purchases,
    service TEXT NOT NULL,
    theme TEXT NOT NULL,
    specification TEXT NOT NULL,
    amount INTEGER NOT NULL,
    record_id INTEGER REFERENCES records,
    source TEXT NOT NULL,
    source_year TEXT NOT NULL,
    pages TEXT NOT NULL,
    accepted_on TEXT,
    source_key TEXT UNIQUE
);
CREATE INDEX copy_jobs_by_record ON copy_jobs (record_id);

-- tax, postage and each line's price are in the invoice's currency.
CREATE TABLE invoices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    vendor_id INTEGER NOT NULL REFERENCES vendors,
    number TEXT NOT NULL,
    number_key TEXT NOT NULL,
    day TEXT NOT NULL,
    currency TEXT NOT NULL,
    rate TEXT NOT NULL,
    tax INTEGER NOT NULL,
    postage INTEGER NOT NULL,
    cancelled INTEGER NOT NULL DEFAULT 0
);
CREATE UNIQUE INDEX one_invoice_number ON invoices (vendor_id, number_key) WHERE NOT cancelled;

-- spent is the line with its share of tax and postage, in the library's currency.
CREATE TABLE invoice_lines (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    invoice_id INTEGER NOT NULL REFERENCES invoices,
    purchase_id INTEGER NOT NULL REFERENCES purchases,
    quantity INTEGER NOT NULL,
    price INTEGER NOT NULL,
    spent INTEGER NOT NULL
);
CREATE INDEX invoice_lines_by_invoice ON invoice_lines (invoice_id);
CREATE INDEX invoice_lines_by_purchase ON invoice_lines (purchase_id);

-- Entries are never changed, and go only with a fund that was made by mistake.
-- A fund's figures are their sums, in the library's currency.
CREATE TABLE ledger (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    fund_id INTEGER NOT NULL REFERENCES funds,
    purchase_id INTEGER REFERENCES purchases,
    day TEXT NOT NULL,
    event TEXT NOT NULL,
    allocated INTEGER NOT NULL,
    committed INTEGER NOT NULL,
    spent INTEGER NOT NULL,
    note TEXT NOT NULL
);
CREATE INDEX ledger_by_fund ON ledger (fund_id, day);
CREATE INDEX ledger_by_purchase ON ledger (purchase_id);
