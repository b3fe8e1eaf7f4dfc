-- Schema books is private. Programs read the views of schema ledger.

CREATE TABLE books.offsets (
    topic_id text NOT NULL,
    partition integer NOT NULL,
    next_offset bigint NOT NULL,
    PRIMARY KEY (topic_id, partition)
);

CREATE TABLE books.markets (
    market_id text PRIMARY KEY,
    policy text NOT NULL,
    objective text NOT NULL,
    currency text NOT NULL,
    timezone text NOT NULL,
    speed_kmh double precision NOT NULL,
    detour_factor double precision NOT NULL,
    cost_per_km numeric NOT NULL,
    commission_rate numeric NOT NULL,
    cancellation_fee numeric NOT NULL,
    no_show_fee numeric NOT NULL,
    minor_unit numeric NOT NULL,
    last_sequence bigint NOT NULL DEFAULT 0,
    closed boolean NOT NULL DEFAULT false
);

-- A market is here once its decisions have stopped making sense. It may have no row in markets.
CREATE TABLE books.halts (
    market_id text PRIMARY KEY,
    reason text NOT NULL,
    recorded_at timestamptz NOT NULL DEFAULT now()
);

-- Every decision as it came. The tables below follow from these, which is what audit checks.
CREATE TABLE books.decisions (
    market_id text COLLATE "C" NOT NULL,
    sequence bigint NOT NULL,
    payload bytea NOT NULL,
    recorded_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (market_id, sequence)
);

CREATE TABLE books.shifts (
    market_id text NOT NULL,
    number bigint NOT NULL,
    driver_id text NOT NULL,
    shift_start timestamptz NOT NULL,
    shift_end timestamptz NOT NULL,
    origin_lat double precision NOT NULL,
    origin_lon double precision NOT NULL,
    destination_lat double precision NOT NULL,
    destination_lon double precision NOT NULL,
    speed_kmh double precision,
    cost_per_km numeric,
    max_tasks integer,
    ended_at timestamptz,
    PRIMARY KEY (market_id, number)
);

-- Each task, with the answer that stands. Room is left on each page for its later updates.
CREATE TABLE books.tasks (
    market_id text NOT NULL,
    number bigint NOT NULL,
    task_id text NOT NULL,
    published_at timestamptz NOT NULL,
    pickup_by timestamptz NOT NULL,
    dropoff_by timestamptz NOT NULL,
    pickup_lat double precision NOT NULL,
    pickup_lon double precision NOT NULL,
    dropoff_lat double precision NOT NULL,
    dropoff_lon double precision NOT NULL,
    ride_km double precision,
    price numeric NOT NULL,
    willingness_to_pay numeric,
    sequence bigint NOT NULL,
    decided_at timestamptz NOT NULL,
    cause text NOT NULL,
    status text NOT NULL,
    reason text,
    driver_id text,
    departs_at timestamptz,
    arrives_at timestamptz,
    approach_km double precision,
    margin numeric,
    runner_up_margin numeric,
    picked_up_at timestamptz,
    ended_at timestamptz,
    presumed boolean,
    recorded_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (market_id, number)
) WITH (fillfactor = 85);

CREATE TABLE books.moves (
    market_id text NOT NULL,
    number bigint NOT NULL,
    driver_id text NOT NULL,
    departs_at timestamptz NOT NULL,
    arrives_at timestamptz NOT NULL,
    start_lat double precision NOT NULL,
    start_lon double precision NOT NULL,
    end_lat double precision NOT NULL,
    end_lon double precision NOT NULL,
    km double precision NOT NULL,
    cost numeric NOT NULL,
    PRIMARY KEY (market_id, number)
);

-- An entry is the postings that agree in (market_id, driver_id, kind, number, reversal). Its
-- number is that of the decision behind it, or of its payout run, so nothing can post twice.
CREATE TABLE books.postings (
    market_id text NOT NULL,
    driver_id text NOT NULL,
    kind text NOT NULL
        CHECK (kind IN ('fare', 'cancellation_fee', 'no_show_fee', 'move', 'payout')),
    number bigint NOT NULL,
    account text NOT NULL CHECK (account IN ('riders', 'driver', 'commission', 'moves', 'cash')),
    amount bigint NOT NULL,
    task_id text,
    occurred_at timestamptz NOT NULL,
    reversal boolean NOT NULL DEFAULT false,
    note text,
    recorded_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (market_id, driver_id, kind, number, reversal, account)
);
CREATE INDEX payout_runs ON books.postings (number) WHERE kind = 'payout';

-- The payouts and reversals that the topic ledger-settlements does not have yet.
CREATE TABLE books.unsent (
    market_id text NOT NULL,
    driver_id text NOT NULL,
    kind text NOT NULL,
    number bigint NOT NULL,
    reversal boolean NOT NULL
);
