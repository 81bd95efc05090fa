-- Without these the planner takes any filter on modes for very rare, and reads the whole table
-- for one page. Each covers one place in the list of modes.
CREATE STATISTICS "solutions_modes_0_stat" ON
  ("modes" #> '{0,n}'), ("modes" #> '{0,heightKm}'), (jsonb_typeof("modes" #> '{0,n}')), (jsonb_typeof("modes" #> '{0,heightKm}'))
  FROM "solutions";
CREATE STATISTICS "solutions_modes_1_stat" ON
  ("modes" #> '{1,n}'), ("modes" #> '{1,heightKm}'), (jsonb_typeof("modes" #> '{1,n}')), (jsonb_typeof("modes" #> '{1,heightKm}'))
  FROM "solutions";
CREATE STATISTICS "solutions_modes_2_stat" ON
  ("modes" #> '{2,n}'), ("modes" #> '{2,heightKm}'), (jsonb_typeof("modes" #> '{2,n}')), (jsonb_typeof("modes" #> '{2,heightKm}'))
  FROM "solutions";
CREATE STATISTICS "solutions_modes_3_stat" ON
  ("modes" #> '{3,n}'), ("modes" #> '{3,heightKm}'), (jsonb_typeof("modes" #> '{3,n}')), (jsonb_typeof("modes" #> '{3,heightKm}'))
  FROM "solutions";
CREATE STATISTICS "solutions_modes_4_stat" ON
  ("modes" #> '{4,n}'), ("modes" #> '{4,heightKm}'), (jsonb_typeof("modes" #> '{4,n}')), (jsonb_typeof("modes" #> '{4,heightKm}'))
  FROM "solutions";
