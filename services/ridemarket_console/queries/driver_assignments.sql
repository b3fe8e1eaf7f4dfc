SELECT * FROM assigned
WHERE driver_id = :driver_id AND pickup_by BETWEEN :start AND :end
ORDER BY pickup_by
