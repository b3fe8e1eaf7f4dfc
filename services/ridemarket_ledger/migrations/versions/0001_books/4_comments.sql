COMMENT ON SCHEMA ledger IS 'The public views. Amounts are exact, in currency units.';
COMMENT ON VIEW ledger.markets IS 'Each market and its settings.';
COMMENT ON VIEW ledger.shifts IS 'Each shift as it now stands, with the columns of drivers.csv.';
COMMENT ON VIEW ledger.tasks IS 'Each task, with the columns of tasks.csv.';
COMMENT ON VIEW ledger.assignments IS 'Each task whose standing answer is a driver.';
COMMENT ON VIEW ledger.rejections IS 'Each task whose standing answer is no.';
COMMENT ON VIEW ledger.moves IS 'Each drive that no fare paid for.';
COMMENT ON VIEW ledger.postings IS 'The double-entry books.';
COMMENT ON VIEW ledger.payouts IS 'What each payout run paid each driver.';
COMMENT ON VIEW ledger.driver_statements IS 'Each entry on a driver''s account, with the balance.';
COMMENT ON VIEW ledger.driver_earnings IS 'The totals of each driver who has a posting.';
COMMENT ON VIEW ledger.hourly_demand IS 'Tasks and service by the hour of the pickup.';
COMMENT ON VIEW ledger.market_summary IS 'The totals of each market.';

-- A column's name means the same in every view, so each is described once.
DO $$
DECLARE
    statement text;
BEGIN
    FOR statement IN
        SELECT format('COMMENT ON COLUMN ledger.%I.%I IS %L', table_name, column_name, meaning)
        FROM information_schema.columns JOIN (VALUES
            ('abandoned', 'Assigned tasks that were cancelled, or whose rider did not show.'),
            ('account', 'riders, driver, commission, moves or cash.'),
            ('amount', 'In currency units. In postings and statements, positive is a credit.'),
            ('approach_km', 'The drive to the pickup.'),
            ('arrives_at', 'When the driver gets to the pickup, or to the end of the move.'),
            ('balance', 'What the driver is owed after this entry.'),
            ('cancellation_fee', 'Owed by a rider who cancels after being given a driver.'),
            ('cancelled_at', 'When an assigned task was cancelled, or its rider given up on.'),
            ('cause', 'PUBLISHED for a first answer, or else what overturned the one before.'),
            ('closed', 'The market has had its last decision.'),
            ('commission', 'The platform''s share of fares and fees.'),
            ('commission_rate', 'The platform''s share of fares and fees, from 0 to 1.'),
            ('cost', 'What the move added to the driver''s costs, not rounded.'),
            ('cost_per_km', 'The cost of driving. For a shift, null means the market''s.'),
            ('currency', 'The ISO 4217 code of the market''s amounts.'),
            ('decided_at', 'Event time: when the standing answer was given.'),
            ('departs_at', 'When the driver sets out.'),
            ('destination_lat', 'Where the shift must end, in degrees north.'),
            ('destination_lon', 'Where the shift must end, in degrees east.'),
            ('detour_factor', 'Road km per km as the crow flies.'),
            ('driver_id', 'The driver, within the market.'),
            ('dropoff_by', 'When the ride is due to end.'),
            ('dropoff_lat', 'The drop-off, in degrees north.'),
            ('dropoff_lon', 'The drop-off, in degrees east.'),
            ('earned', 'Fares plus fees, less commission, plus repaid moves.'),
            ('empty_km', 'Driven to the pickups of finished rides, and on moves.'),
            ('end_lat', 'Where the move ended, in degrees north.'),
            ('end_lon', 'Where the move ended, in degrees east.'),
            ('ended_at', 'When the ride ended, or when the shift was ended early.'),
            ('fares', 'The fares posted for finished rides, each rounded to the minor unit.'),
            ('fees', 'The cancellation and no-show fees posted.'),
            ('finished_at', 'When the ride finished, if that was not at dropoff_by.'),
            ('halted', 'Why the ledger has stopped recording this market. Null if it has not.'),
            ('hour', 'The instant at which the hour begins.'),
            ('kind', 'fare, cancellation_fee, no_show_fee, move or payout.'),
            ('km', 'The length of the move.'),
            ('last_sequence', 'The number of the latest decision recorded.'),
            ('local_hour', 'The hour on the market''s clock.'),
            ('margin', 'What the task adds to its driver''s profit, not rounded.'),
            ('market_id', 'The market.'),
            ('max_tasks', 'The cap on the shift''s tasks. Null for none.'),
            ('no_show_fee', 'Owed by a rider who does not show.'),
            ('note', 'Why the entry was reversed.'),
            ('number', 'The sequence of the decision behind the entry, or its payout run.'),
            ('objective', 'profit or welfare.'),
            ('occurred_at', 'Event time: when the ride or move ended, or the payout was made.'),
            ('open_rides', 'Assigned tasks that have not ended yet.'),
            ('origin_lat', 'Where the shift begins, in degrees north.'),
            ('origin_lon', 'Where the shift begins, in degrees east.'),
            ('owed', 'Earned less paid.'),
            ('paid', 'The sum of the payouts.'),
            ('paid_at', 'When the payout run was made.'),
            ('picked_up_at', 'When the pickup happened, if it was reported.'),
            ('pickup_by', 'When the driver must be at the pickup.'),
            ('pickup_lat', 'The pickup, in degrees north.'),
            ('pickup_lon', 'The pickup, in degrees east.'),
            ('policy', 'How the market''s drivers are chosen.'),
            ('presumed', 'Nobody reported the finish, so it is taken to have been on time.'),
            ('price', 'The task''s price, as published or quoted.'),
            ('profit', 'The margins of finished rides, less the cost of moves. Not rounded.'),
            ('published_at', 'When the rider asked.'),
            ('reason', 'What kept the task from being served.'),
            ('recorded_at', 'Record time: when the ledger stored this.'),
            ('rejected', 'Tasks whose standing answer is no.'),
            ('repaid', 'What the platform repays for moves.'),
            ('revenue', 'The prices of finished rides, not rounded.'),
            ('reversal', 'This undoes the entry of the same kind and number.'),
            ('ride_km', 'The ride''s measured or quoted length, if it came with one.'),
            ('rides', 'Finished rides.'),
            ('run', 'The number of the payout run.'),
            ('runner_up_margin', 'The margin of the policy''s second choice, if it had one.'),
            ('sequence', 'The number of the decision, within the market.'),
            ('served', 'Tasks whose rides have finished.'),
            ('service_rate', 'Served over tasks, from 0 to 1.'),
            ('shift_end', 'When the driver must be at the destination.'),
            ('shift_start', 'When the driver may leave the origin.'),
            ('speed_kmh', 'The speed of empty driving. For a shift, null means the market''s.'),
            ('start_lat', 'Where the move began, in degrees north.'),
            ('start_lon', 'Where the move began, in degrees east.'),
            ('status', 'assigned, picked_up, finished, cancelled, no_show or rejected.'),
            ('task_id', 'The task, within the market.'),
            ('tasks', 'Tasks published.'),
            ('timezone', 'The market''s IANA time zone.'),
            ('welfare', 'Profit, plus what served riders would have paid beyond the price.'),
            ('willingness_to_pay', 'The most that the rider would pay, if known.')
        ) AS glossary (column_name, meaning) USING (column_name)
        WHERE table_schema = 'ledger'
    LOOP
        EXECUTE statement;
    END LOOP;
END $$;
