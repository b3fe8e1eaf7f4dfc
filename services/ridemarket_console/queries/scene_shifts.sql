-- Each with where its driver had last stopped when the scene begins.
SELECT DISTINCT ON (shifts.driver_id, shift_start)
       shifts.driver_id, shift_start, coalesce(ended_at, shift_end) AS shift_end,
       coalesce(lat, origin_lat) AS lat, coalesce(lon, origin_lon) AS lon
FROM shifts LEFT JOIN (
    SELECT driver_id, coalesce(finished_at, dropoff_by), dropoff_lat, dropoff_lon
    FROM tasks WHERE status = 'finished'
    UNION ALL SELECT driver_id, arrives_at, end_lat, end_lon FROM drives
) AS stops (driver_id, stopped_at, lat, lon)
    ON stops.driver_id = shifts.driver_id AND stopped_at >= shift_start AND stopped_at < :start
-- A late ride can keep a driver on the road after the shift.
WHERE shift_start <= :end AND shift_end >= :start - interval '30 minutes'
ORDER BY shifts.driver_id, shift_start, stopped_at DESC
