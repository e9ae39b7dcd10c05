-- Alternatives: the best ways to fill a bag of 10 kg.
PICK bag AS FROM (VALUES ('tent', 6, 30), ('stove', 4, 21), ('books', 3, 14), ('camera', 1, 8)) t(item, kg, worth);

ASSERT (SELECT sum(kg) FROM bag) <= 10;
MAXIMIZE (SELECT sum(worth) FROM bag);

SELECT string_agg(item, ', ' ORDER BY item) AS items FROM bag;
