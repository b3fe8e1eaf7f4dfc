-- Stands before every other query here. Postgres skips the parts that a query does not use.
WITH
tasks AS NOT MATERIALIZED (SELECT * FROM ledger.tasks WHERE market_id = :market_id),
shifts AS NOT MATERIALIZED (SELECT * FROM ledger.shifts WHERE market_id = :market_id),
assignments AS NOT MATERIALIZED (SELECT * FROM ledger.assignments WHERE market_id = :market_id),
rejections AS NOT MATERIALIZED (SELECT * FROM ledger.rejections WHERE market_id = :market_id),
moves AS NOT MATERIALIZED (SELECT * FROM ledger.moves WHERE market_id = :market_id),
move_orders AS NOT MATERIALIZED (SELECT * FROM ledger.move_orders WHERE market_id = :market_id),

-- In a long-lived market a task's id may come round again, so it takes a time to tell two apart.
assigned AS NOT MATERIALIZED (
    SELECT assignments.*, published_at, dropoff_by, pickup_lat, pickup_lon, dropoff_lat,
           dropoff_lon, ride_km, willingness_to_pay
    FROM assignments JOIN tasks USING (task_id, pickup_by, status)
),
rejected AS NOT MATERIALIZED (
    SELECT DISTINCT ON (task_id, sequence) tasks.*, reason, cause, decided_at
    FROM rejections JOIN tasks USING (task_id)
    WHERE status = 'rejected'
    ORDER BY task_id, sequence, published_at > decided_at, published_at DESC
),

-- Each move as it was driven or, while it has no cost yet, as it was ordered. An order that was
-- overtaken before its driver had moved at all is left out.
drives AS NOT MATERIALIZED (
    SELECT driver_id, departs_at, expected_gain, cost,
           coalesce(moves.arrives_at, move_orders.arrives_at) AS arrives_at,
           coalesce(moves.start_lat, move_orders.start_lat) AS start_lat,
           coalesce(moves.start_lon, move_orders.start_lon) AS start_lon,
           coalesce(end_lat, target_lat) AS end_lat,
           coalesce(end_lon, target_lon) AS end_lon,
           coalesce(moves.km, move_orders.km) AS km
    FROM moves FULL JOIN move_orders USING (driver_id, departs_at)
    LEFT JOIN (
        SELECT driver_id, max(sequence) AS latest_order
        FROM (
            SELECT driver_id, sequence FROM move_orders
            UNION ALL SELECT driver_id, sequence FROM assignments
        ) AS orders
        GROUP BY driver_id
    ) AS told USING (driver_id)
    WHERE cost IS NOT NULL OR move_orders.sequence = latest_order
),

-- A request from a wrong clock, days from any shift, must not stretch the timeline.
timely_tasks AS NOT MATERIALIZED (
    SELECT * FROM tasks
    WHERE published_at
        BETWEEN (SELECT coalesce(min(shift_start) - interval '1 day', '-infinity') FROM shifts)
        AND (SELECT coalesce(max(shift_end) + interval '1 day', 'infinity') FROM shifts)
)
