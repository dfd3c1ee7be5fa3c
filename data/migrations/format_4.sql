-- Issues that share a place, such as the days of one month, are claimed apart.
ALTER TABLE claims ADD COLUMN part INTEGER NOT NULL DEFAULT 0;

-- A double issue across two volumes is a piece in each. The second has the id of the first.
ALTER TABLE pieces ADD COLUMN half_of INTEGER;

-- The months that are typed with a run's years.
ALTER TABLE runs ADD COLUMN first_month INTEGER;
ALTER TABLE runs ADD COLUMN last_month INTEGER;

-- A run's years were typed as fiscal years, and stand as its volumes' names.
ALTER TABLE runs ADD COLUMN is_fiscal INTEGER NOT NULL DEFAULT 0;

-- Its old run was entered after the subscription had ended, so an open one did not reach that day.
ALTER TABLE holdings ADD COLUMN came_ended INTEGER NOT NULL DEFAULT 0;
