-- Why not: two holdings that must be kept are too much for one sector.
PICK fund AS FROM (VALUES ('ALDR', 'Energy', 40), ('BRIN', 'Energy', 35), ('DUNE', 'Tech', 30)) t(symbol, sector, amount);

ASSERT spread: NOT EXISTS (SELECT sector FROM fund GROUP BY sector HAVING sum(amount) > 50);
ASSERT keep:   (SELECT count(*) FROM fund WHERE symbol IN ('ALDR', 'BRIN')) >= 2;
ASSERT size:   (SELECT sum(amount) FROM fund) <= 120;
