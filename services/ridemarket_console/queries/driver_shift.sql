-- The shift that is on at that time, or else the nearest.
SELECT * FROM shifts
WHERE driver_id = :driver_id
ORDER BY greatest(shift_start - :at, :at - shift_end)
LIMIT 1
