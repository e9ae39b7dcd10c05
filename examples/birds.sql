-- Where is the smallest rectangle, by its width plus its height, with six heron sightings in it?
-- All the data is made up.
DECLARE west INT;
DECLARE east INT;
DECLARE south INT;
DECLARE north INT;
CREATE VIEW inside AS
  FROM 'sightings.csv' WHERE x BETWEEN west AND east AND y BETWEEN south AND north;

ASSERT (SELECT count(*) FROM inside WHERE species = 'heron') >= 6;
MINIMIZE (east - west) + (north - south);

SELECT species, count(*) AS sightings FROM inside GROUP BY species ORDER BY species;

-- Output:
-- species  sightings
-- -------  ---------
-- heron            6
-- ibis             1
-- stork            2
--
-- west = 14
-- east = 49
-- south = 16
-- north = 26
-- optimal; objective 45
