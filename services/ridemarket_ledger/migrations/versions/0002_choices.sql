ALTER TABLE books.tasks
    ADD departs_lat double precision,
    ADD departs_lon double precision,
    ADD candidates integer,
    ADD score double precision,
    ADD runner_up_id text,
    ADD runner_up_score double precision;

CREATE TABLE books.move_orders (
    market_id text NOT NULL,
    number bigint NOT NULL,
    driver_id text NOT NULL,
    departs_at timestamptz NOT NULL,
    arrives_at timestamptz NOT NULL,
    start_lat double precision NOT NULL,
    start_lon double precision NOT NULL,
    target_lat double precision NOT NULL,
    target_lon double precision NOT NULL,
    km double precision NOT NULL,
    expected_gain numeric NOT NULL,
    PRIMARY KEY (market_id, number)
);

CREATE OR REPLACE VIEW ledger.markets AS
SELECT market_id, policy, objective, currency, timezone, speed_kmh, detour_factor, cost_per_km,
       commission_rate, cancellation_fee, no_show_fee, closed, halts.reason AS halted, last_sequence
FROM books.markets LEFT JOIN books.halts USING (market_id);

COMMENT ON COLUMN ledger.markets.last_sequence IS 'The number of the latest decision stored.';

CREATE OR REPLACE VIEW ledger.assignments AS
SELECT market_id, task_id, driver_id, status, price, margin, runner_up_margin, approach_km,
       departs_at, arrives_at, pickup_by, picked_up_at, ended_at, presumed, cause, sequence,
       decided_at, recorded_at,
       departs_lat, departs_lon, candidates, score, runner_up_id, runner_up_score
FROM books.tasks
WHERE status <> 'rejected';

COMMENT ON COLUMN ledger.assignments.departs_lat IS 'Where the driver sets out, in degrees north.';
COMMENT ON COLUMN ledger.assignments.departs_lon IS 'Where the driver sets out, in degrees east.';
COMMENT ON COLUMN ledger.assignments.candidates IS 'How many drivers could have taken the task.';
COMMENT ON COLUMN ledger.assignments.score IS 'What the policy made of this driver. Highest wins.';
COMMENT ON COLUMN ledger.assignments.runner_up_id IS 'The policy''s second choice, if it had one.';
COMMENT ON COLUMN ledger.assignments.runner_up_score IS 'The score of that second choice.';

CREATE VIEW ledger.move_orders AS
SELECT market_id, driver_id, departs_at, arrives_at, start_lat, start_lon, target_lat, target_lon,
       km, expected_gain, number AS sequence
FROM books.move_orders;

COMMENT ON VIEW ledger.move_orders IS 'Each time an idle driver was sent to wait elsewhere.';
COMMENT ON COLUMN ledger.move_orders.market_id IS 'The market.';
COMMENT ON COLUMN ledger.move_orders.driver_id IS 'The driver, within the market.';
COMMENT ON COLUMN ledger.move_orders.departs_at IS 'When the driver was sent.';
COMMENT ON COLUMN ledger.move_orders.arrives_at IS 'When they would arrive, unless given a task.';
COMMENT ON COLUMN ledger.move_orders.start_lat IS 'Where they were, in degrees north.';
COMMENT ON COLUMN ledger.move_orders.start_lon IS 'Where they were, in degrees east.';
COMMENT ON COLUMN ledger.move_orders.target_lat IS 'Where they were sent, in degrees north.';
COMMENT ON COLUMN ledger.move_orders.target_lon IS 'Where they were sent, in degrees east.';
COMMENT ON COLUMN ledger.move_orders.km IS 'The whole way. ledger.moves has what was driven.';
COMMENT ON COLUMN ledger.move_orders.expected_gain IS 'The profit expected of it, after its cost.';
COMMENT ON COLUMN ledger.move_orders.sequence IS 'The number of the decision, within the market.';
