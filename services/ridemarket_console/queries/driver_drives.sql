SELECT * FROM drives
WHERE driver_id = :driver_id AND departs_at BETWEEN :start AND :end
ORDER BY departs_at
