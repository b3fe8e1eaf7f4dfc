-- A market that is not a replay runs on the wall clock, however long ago its last decision was.
SELECT coalesce(first_request, first_shift) AS starts_at,
       coalesce(greatest(
           last_request, last_ride, last_order, last_move,
           CASE WHEN NOT :closed
                 AND coalesce(is_real_time, now() BETWEEN first_shift AND last_shift)
                THEN least(now(), last_shift) END
       ), first_shift) AS latest_at,
       requests, shifts
FROM (
    SELECT min(published_at) AS first_request, max(published_at) AS last_request,
           count(*) AS requests
    FROM timely_tasks
) AS asked, (
    SELECT min(shift_start) AS first_shift, max(shift_end) AS last_shift, count(*) AS shifts
    FROM shifts
) AS worked, (
    SELECT max(greatest(decided_at, picked_up_at, ended_at)) AS last_ride,
           abs(extract(epoch FROM max(recorded_at) - max(decided_at))) < 60 AS is_real_time
    FROM assignments
) AS driven, (
    SELECT max(departs_at) AS last_order FROM move_orders
) AS ordered, (
    SELECT max(arrives_at) AS last_move FROM moves
) AS moved
