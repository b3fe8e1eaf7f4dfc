SELECT task_id, driver_id, status, price, margin, approach_km, published_at, decided_at,
       departs_at, arrives_at, pickup_by, picked_up_at, dropoff_by, ended_at,
       departs_lat, departs_lon, pickup_lat, pickup_lon, dropoff_lat, dropoff_lon
FROM assigned
WHERE published_at <= :end AND (ended_at IS NULL OR ended_at >= :start)
