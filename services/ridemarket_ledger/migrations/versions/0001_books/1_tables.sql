CREATE TABLE books.offsets (
    topic_id text NOT NULL,
    partition integer NOT NULL,
    next_offset bigint NOT NULL,
    PRIMARY KEY (topic_id, partition)
);

CREATE TABLE books.markets (
    market_id text PRIMARY KEY,
    policy text NOT NULL,
    currency text NOT NULL,
    timezone text NOT NULL,
    speed_kmh double precision NOT NULL,
    detour_factor double precision NOT NULL,
    cost_per_km numeric NOT NULL,
    commission_rate numeric NOT NULL,
    last_sequence bigint NOT NULL DEFAULT 0,
    closed boolean NOT NULL DEFAULT false
);

CREATE TABLE books.decisions (
    market_id text NOT NULL,
    sequence bigint NOT NULL,
    decided_at timestamptz NOT NULL,
    payload bytea NOT NULL,
    recorded_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (market_id, sequence)
);

CREATE TABLE books.answers (
    market_id text NOT NULL,
    task_id text NOT NULL,
    sequence bigint NOT NULL,
    decided_at timestamptz NOT NULL,
    pickup_by timestamptz NOT NULL,
    price numeric NOT NULL,
    driver_id text,
    approach_km double precision,
    margin numeric,
    reason text,
    PRIMARY KEY (market_id, task_id),
    CHECK ((driver_id IS NULL) <> (reason IS NULL))
);
