-- Units are worked out from check-in. A plan is stored only for one that somebody has changed.
-- It stays while its volume is at the bindery, so that cancelling the order brings it back.
CREATE TABLE binding_plans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    spine TEXT NOT NULL DEFAULT '',
    held_until TEXT,
    bind_incomplete INTEGER NOT NULL DEFAULT 0,
    volume_id INTEGER REFERENCES volumes
);
CREATE INDEX binding_plans_by_holding ON binding_plans (holding_id);
CREATE INDEX binding_plans_by_volume ON binding_plans (volume_id);

CREATE TABLE plan_spans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    plan_id INTEGER NOT NULL REFERENCES binding_plans,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    first_place INTEGER NOT NULL,
    last_place INTEGER NOT NULL
);
CREATE INDEX plan_spans_by_plan ON plan_spans (plan_id);

-- A supplement or index goes with its own volume unless it has a row here. No plan means left out.
CREATE TABLE plan_extras (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    piece_id INTEGER NOT NULL UNIQUE REFERENCES pieces,
    plan_id INTEGER REFERENCES binding_plans
);
CREATE INDEX plan_extras_by_plan ON plan_extras (plan_id);

CREATE TABLE binding_orders (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    binder_id INTEGER NOT NULL REFERENCES vendors,
    sent_on TEXT NOT NULL,
    due_on TEXT NOT NULL,
    cancelled INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE order_lines (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    order_id INTEGER NOT NULL REFERENCES binding_orders,
    volume_id INTEGER NOT NULL UNIQUE REFERENCES volumes,
    sent_back TEXT NOT NULL DEFAULT ''
);
CREATE INDEX order_lines_by_order ON order_lines (order_id);
