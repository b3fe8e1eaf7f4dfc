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

CREATE TABLE books.shifts (
    market_id text NOT NULL,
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
    PRIMARY KEY (market_id, driver_id)
);

CREATE TABLE books.answers (
    market_id text NOT NULL,
    task_id text NOT NULL,
    sequence bigint NOT NULL,
    decided_at timestamptz NOT NULL,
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
    driver_id text,
    approach_km double precision,
    margin numeric,
    reason text,
    PRIMARY KEY (market_id, task_id),
    CHECK ((driver_id IS NULL) <> (reason IS NULL))
);
